"""Every method on the same models, certified tolerances, and progressive meshes."""
import gzip
from functools import partial
from pathlib import Path

from harness import GARLAND_HECKBERT, LINDSTROM_TURK, MESHOPT, Bench
from models import BUNNY, FANDISK, LARGE_CASE, ROCKER_ARM, SMALL_CASES
from pictures import Sheet
from tables import table

METHODS = ("quadric", "gh97", "gh98", "energy", "spbm", "face-clustering", "greedy-cuts", "decimate", "vertex-clustering")


def every_method(bench: Bench) -> str:
    cases = bench.present((BUNNY, FANDISK, ROCKER_ARM))
    sheet = Sheet(bench, len(METHODS), len(cases))
    rows = [[f"`{method}`"] for method in METHODS]
    for row, (model, faces) in enumerate(cases):
        source = bench.model(model)
        runs = bench.race(*(partial(bench.simplify, source, "--faces", faces, "--method", method) for method in METHODS))
        for column, run in enumerate(runs):
            sheet.draw(source, run.output, column, row)
            rows[column].append(f"{bench.compare(source, run.output)['rms'] * 1e6:,.0f} in {run.seconds:.2g} s")
    sheet.save("methods.png")
    return table(["rms × 10⁶", *map(str, cases)], rows)


def plain_methods(bench: Bench) -> str:
    cases = bench.present((BUNNY, FANDISK, ROCKER_ARM))
    sources = [(bench.model(model), faces) for model, faces in cases]
    runs = {f"`{method} --plain`": [bench.simplify(source, "--faces", faces, "--method", method, "--plain")
                                    for source, faces in sources] for method in METHODS if method != "greedy-cuts"}
    runs[bench.titled(GARLAND_HECKBERT)] = [bench.peer(GARLAND_HECKBERT, *case) for case in sources]
    return table(["rms × 10⁶", *map(str, cases)],
                 ([name, *(round(bench.compare(source, run.output)["rms"] * 1e6) for (source, _), run in zip(sources, own))]
                  for name, own in runs.items()))


def greedy_cuts(bench: Bench) -> str:
    rows = []
    for case in bench.present(SMALL_CASES):
        source = bench.model(case.model)
        ours = bench.simplify(source, "--faces", case.faces, "--method", "greedy-cuts")
        own, peer = (bench.compare(source, run.output)["max"] for run in (ours, bench.peer(MESHOPT, source, case.faces)))
        rows.append([case, ours.report["faces_out"], 100 * own, own / peer])
    return table(["case", "faces", "maximum error, %", f"as a ratio to {bench.titled(MESHOPT)}"], rows)


def map_time(bench: Bench) -> str:
    rows = []
    for case in bench.present((BUNNY, FANDISK, LARGE_CASE)):
        job = partial(bench.simplify, bench.model(case.model), "--faces", case.faces)
        without, mapped = bench.race(job, partial(job, "--map", bench.fresh(".ply")))
        rows.append([case, mapped.seconds / without.seconds])
    return table(["case", "time of `balanced` with maps, as a ratio to without"], rows)


def faces_that_garland_heckbert_needs(bench: Bench, source: Path, maximum: float) -> int:
    """By bisection, to within a few percent."""
    low, high = 50, int(bench.whittle("info", source)["faces"])
    while high > 1.04 * low:
        middle = round((low * high) ** 0.5)
        within = bench.compare(source, bench.peer(GARLAND_HECKBERT, source, middle).output)["max"] <= maximum
        low, high = (low, middle) if within else (middle, high)
    return high


def tolerances(bench: Bench) -> str:
    rows = []
    for model, percent in ((BUNNY.model, 0.5), (BUNNY.model, 0.1), (FANDISK.model, 0.1), ("cgal/mushroom.off", 0.5)):
        if not bench.has_model(model):
            continue
        source = bench.model(model)
        theirs = faces_that_garland_heckbert_needs(bench, source, percent / 100)
        for method in ("quadric", "greedy-cuts"):
            ours = partial(bench.simplify, source, "--error", f"{percent}%", "--method", method)
            faces = ours().report["faces_out"]
            run, peer = bench.race(ours, partial(bench.peer, LINDSTROM_TURK, source, faces))
            errors = bench.compare(source, run.output)
            rows.append([f"{source.stem} within {percent}%", f"`{method}`", faces, faces / theirs,
                         100 * run.report["certified_error"] / errors["diagonal"], 100 * errors["max"], run.seconds / peer.seconds])
    return table(["case", "method", "faces", f"as a ratio to {bench.titled(GARLAND_HECKBERT)}", "certified, %",
                  "measured maximum, %", f"time, as a ratio to {bench.titled(LINDSTROM_TURK)}"], rows)


def progressive(bench: Bench) -> str:
    source, lossless, rounded = bench.float_ply(BUNNY.model), bench.fresh(".wpm"), bench.fresh(".wpm")
    bench.whittle("progressive", source, lossless)
    bench.whittle("progressive", source, rounded, "--bits", 16)
    rounds = [bench.timings("library_timings", "splits", source)
              | {"fast": bench.simplify(source, "--faces", 100, "--effort", "fast").seconds} for _ in range(bench.repeats)]
    fast, refine, coarsen = (min(seconds[step] for seconds in rounds) for step in ("fast", "refine", "coarsen"))
    return table(["the bunny, from a float PLY", "measured"], [
        ["lossless, as a ratio to the PLY gzipped", lossless.stat().st_size / len(gzip.compress(source.read_bytes()))],
        ["bytes a vertex with `--bits 16`", rounded.stat().st_size / bench.whittle("info", source)["vertices"]],
        ["rate of splits, as a ratio to `fast`", fast / refine],
        ["rate of undoing them, as a ratio to `fast`", fast / coarsen],
    ])


SECTIONS = (every_method, plain_methods, greedy_cuts, map_time, tolerances, progressive)
