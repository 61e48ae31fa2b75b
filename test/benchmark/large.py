"""Meshes larger than memory. The program must be built with WHITTLE_MPI."""
import json

from harness import Bench, output_of, table


def out_of_core(bench: Bench) -> str:
    def tiled(levels: int, faces: int, memory: str, *launcher: object, threads: int = 2) -> tuple[float, int, str]:
        output, log = bench.fresh(".ply"), bench.fresh(".txt")
        report = json.loads(output_of("/usr/bin/time", "-f", "%M", "-o", log, *launcher, bench.program, "simplify",
                                      bench.subdivided(levels), output, "--faces", faces, "--memory", memory,
                                      "--threads", threads, "--json"))
        assert report["out_of_core"]
        return report["seconds"]["simplify"], int(log.read_text()) // 1024, str(output)

    huge, peak, output = tiled(5, 500000, "1G")
    info = bench.whittle("info", output)
    small = tiled(3, 31250, "512M")[0]
    middle, _, output = tiled(4, 125000, "1G")
    whole = bench.simplify(bench.subdivided(4), "--faces", 125000, extension=".ply")
    rms = [bench.whittle("compare", bench.subdivided(4), result)["rms"] for result in (output, whole.output)]
    one, two = (tiled(4, 20000, "512M", "mpirun", "--allow-run-as-root", "-n", ranks, threads=1)[0] for ranks in (1, 2))
    return table(["subdivided scans, `balanced`", "measured"], [
        ["77 M faces to 500,000 under `--memory 1G`: peak MiB", peak],
        ["the same: the result is a closed manifold", "yes" if info["oriented_manifold"] and info["border_edges"] == 0 else "no"],
        ["19 M faces to 125,000, as a ratio to in memory: rms", rms[0] / rms[1]],
        ["the same: time", middle / sum(whole.report["seconds"].values())],
        ["time a face at 77 M faces, as a ratio to 4.8 M", huge / small / 16],
        ["speed of two ranks of one thread, as a ratio to one", one / two],
        ["million faces a second, for one rank of one thread", whole.report["faces_in"] / one / 1e6],
    ])


SECTIONS = (out_of_core,)
