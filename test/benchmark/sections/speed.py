"""Time on meshes with colours, and on CAD parts under a bound."""
from functools import partial

from harness import LINDSTROM_TURK, MESHOPT_UPDATE, Bench
from tables import table

from .attributes import APE, MANDRILL
from .cad import PARTS


def other_meshes(bench: Bench) -> str:
    rows = []
    for case in bench.present((MANDRILL, APE)) if bench.has_peer(MESHOPT_UPDATE) else ():
        source = bench.model(case.model)
        ours, theirs = bench.race(partial(bench.simplify, source, "--faces", case.faces, "--effort", "fast"),
                                  partial(bench.peer, MESHOPT_UPDATE, source, case.faces, 1))
        rows.append([f"{case}, `fast`", f"{bench.titled(MESHOPT_UPDATE)}, with colours", ours.seconds / theirs.seconds])
    for source in map(bench.model, filter(bench.has_model, PARTS)):
        bounded = partial(bench.simplify, source, "--error", 0.05)
        ours, theirs = bench.race(bounded, partial(bench.peer, LINDSTROM_TURK, source, bounded().report["faces_out"]))
        rows.append([f"{source.stem}, `--error 0.05`", f"{bench.titled(LINDSTROM_TURK)}, at that count",
                     ours.seconds / theirs.seconds])
    for source in map(bench.model, filter(bench.has_model, ("../assets/three_graces.glb",))):
        bounded = partial(bench.simplify, source, "--error", "0.05%")
        ours, theirs = bench.race(bounded, partial(bench.simplify, source, "--faces", bounded().report["faces_out"]))
        rows.append([f"{source.stem}, `--error 0.05%`", "`balanced`, at that count", ours.seconds / theirs.seconds])
    return table(["time", "as a ratio to", "measured"], rows)


SECTIONS = (other_meshes,)
