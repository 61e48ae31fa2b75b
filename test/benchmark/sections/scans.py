"""The main job: textured scans and scenes to a tenth of their faces, against meshoptimizer."""
from functools import cache, partial
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

from harness import MESHOPT_UPDATE, THREADS, Bench
from models import Case
from shell import Missing
from tables import table

ASSETS = [f"../assets/{name}.glb" for name in ("saxophone", "whale_cranium", "survey_block", "LittlestTokyo")]
RATIO = 0.1
EFFORTS = ("fast", "balanced")
# Of the peer's texture coordinates.
PEER_WEIGHT = 0.1


class Result(NamedTuple):
    """The error and the times are ratios to the peer's."""
    faces: int
    rms: float
    one_thread: float
    all_threads: float
    bytes_a_face: float


@cache
def measured(bench: Bench, asset: str) -> tuple[Case, dict[str, Result]]:
    plain, flat = bench.fresh(".glb"), bench.fresh(".obj")
    bench.whittle("convert", bench.model(asset), plain, "--compress", "none")
    bench.whittle("convert", plain, flat)
    faces = bench.whittle("info", plain)["faces"]
    case = Case(Path(asset).stem, int(RATIO * faces))
    results = {}
    for effort in EFFORTS:
        flags = ("--faces", case.faces, "--effort", effort)
        ours = partial(bench.simplify, plain, *flags, extension=".glb")
        alone, together, peer = bench.race(partial(ours, threads=1), ours,
                                           partial(bench.peer_on_file, MESHOPT_UPDATE, flat, case.faces, PEER_WEIGHT))
        reached = together.report["faces_out"]
        # Where Whittle stops above the target, the peer's error is that with as many faces.
        rival = peer if reached <= case.faces else bench.peer_on_file(MESHOPT_UPDATE, flat, reached, PEER_WEIGHT)
        _, peak = bench.with_peak_bytes(bench.build.whittle, "simplify", plain, bench.fresh(".glb"), *flags, "--json")
        results[effort] = Result(reached, bench.compare(plain, together.output)["rms"] / bench.compare(flat, rival.output)["rms"],
                                 alone.seconds / peer.seconds, together.seconds / peer.seconds,
                                 (peak - 2 * plain.stat().st_size) / faces)
    return case, results


def all_measured(bench: Bench) -> list[tuple[Case, dict[str, Result]]]:
    assets = list(filter(bench.has_model, ASSETS))
    if not assets or not bench.has_peer(MESHOPT_UPDATE):
        raise Missing(", ".join(sorted(bench.left_out)))
    return [measured(bench, asset) for asset in assets]


def scans(bench: Bench) -> str:
    return table([f"as a ratio to {bench.titled(MESHOPT_UPDATE)}" if bench.has_peer(MESHOPT_UPDATE) else "", "`--effort`",
                  "faces", "rms", "time, 1 thread", f"time, {THREADS} threads", "peak bytes a face"],
                 ([case, f"`{effort}`", f"{result.faces:,}", *result[1:4], f"{result.bytes_a_face:.0f}"]
                  for case, results in all_measured(bench) for effort, result in results.items()))


def scans_headline(bench: Bench) -> str:
    """Of the files on which Whittle reaches the target, since only there the peer does the same job."""
    cases = [(case, results) for case, results in all_measured(bench) if results["fast"].faces <= case.faces]
    if not cases:
        raise Missing("a textured scan")
    rows = [[f"`{effort}`", bench.titled(MESHOPT_UPDATE),
             *(f"{geometric_mean(figures):.2g} ×" for figures in zip(*(results[effort][1:4] for _, results in cases)))]
            for effort in EFFORTS]
    return table(["`--effort`", "peer", f"rms error, mean of {len(cases)} files", "time, 1 thread", f"time, {THREADS} threads"],
                 rows)


SECTIONS = (scans, scans_headline)
