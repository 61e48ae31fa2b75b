"""Memory and scaling, within memory and beyond it."""
from functools import partial

from harness import THREADS, Bench, Run
from models import LARGE_CASE, subdivided
from shell import Failure, Missing
from tables import millions, table


def growth(small: Run, large: Run) -> tuple[str, float]:
    few, many = (run.report["faces_in"] for run in (small, large))
    return f"time a face at {millions(many)} faces, as a ratio to {millions(few)}", large.seconds / many / (small.seconds / few)


def resources(bench: Bench) -> str:
    source, target = bench.model(LARGE_CASE.model), ("--faces", LARGE_CASE.faces)

    def copy() -> Run:
        output = bench.fresh(".ply")
        report = bench.whittle("convert", source, output)
        return Run(report["seconds"]["read"] + report["seconds"]["write"], output, report)

    copied, fast = bench.race(copy, partial(bench.simplify, source, *target, "--effort", "fast"))
    faces = fast.report["faces_in"]
    rows = [["reading and writing binary PLY, as a ratio to `fast`", copied.seconds / fast.seconds]]
    for effort in ("fast", "balanced"):
        _, peak = bench.with_peak_bytes(bench.build.whittle, "simplify", source, bench.fresh(".ply"), *target,
                                        "--effort", effort, "--threads", THREADS, "--json")
        rows.append([f"peak bytes a face, `{effort}`", peak // faces])
        title, ratio = growth(*bench.race(*(
            partial(bench.simplify, bench.model(subdivided(levels)), "--ratio", 0.01, "--effort", effort) for levels in (1, 3))))
        rows.append([f"{title}, `{effort}`", ratio])
    _, peak = bench.with_peak_bytes(bench.build.whittle, "simplify", source, bench.fresh(".ply"), "--ratio", 0.9,
                                    "--threads", THREADS, "--json")
    rows.append(["peak bytes a face, `balanced` at a ratio of 0.9", peak // faces])
    return table([f"on {millions(faces)} faces", "measured"], rows)


def tiled(bench: Bench, levels: int, faces: int, memory: str, ranks: int | None = None) -> Run:
    """Under mpirun, each rank has one thread."""
    output = bench.fresh(".ply")
    launcher = ("mpirun", "--allow-run-as-root", "-n", ranks) if ranks else ()
    report, peak = bench.with_peak_bytes(*launcher, bench.build.whittle, "simplify", bench.model(subdivided(levels)), output,
                                         "--faces", faces, "--memory", memory, "--threads", 1 if ranks else THREADS, "--json")
    if not report["out_of_core"]:
        raise Failure(f"{report['faces_in']:,} faces fit in --memory {memory}, so no tiles were timed.")
    return Run(report["seconds"]["simplify"], output, report | {"peak_bytes": peak})


def out_of_core(bench: Bench) -> str:
    """Each run is long enough to need no repeat."""
    if not bench.build.has("WHITTLE_MPI"):
        raise Missing("a build with -DWHITTLE_MPI=ON")
    huge, small, middle = tiled(bench, 5, 500000, "1G"), tiled(bench, 3, 31250, "512M"), tiled(bench, 4, 125000, "1G")
    info, source = bench.whittle("info", huge.output), bench.model(subdivided(4))
    whole = bench.simplify(source, "--faces", 125000)
    rms = [bench.compare(source, run.output)["rms"] for run in (middle, whole)]
    one, two = (tiled(bench, 4, 20000, "512M", ranks).seconds for ranks in (1, 2))
    return table(["subdivided scans, `balanced`", "measured"], [
        [f"{millions(huge.report['faces_in'])} faces to 500,000 under `--memory 1G`: peak MiB", huge.report["peak_bytes"] >> 20],
        ["the same: the result is a closed manifold", "yes" if info["oriented_manifold"] and info["border_edges"] == 0 else "no"],
        [f"{millions(whole.report['faces_in'])} faces to 125,000, as a ratio to in memory: rms", rms[0] / rms[1]],
        ["the same: time", middle.seconds / sum(whole.report["seconds"].values())],
        growth(small, huge),
        ["speed of two ranks of one thread, as a ratio to one", one / two],
        ["million faces a second, for one rank of one thread", whole.report["faces_in"] / one / 1e6],
    ])


SECTIONS = (resources, out_of_core)
