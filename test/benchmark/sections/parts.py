"""Feature removal, on generated parts like those of Ho 1999 and on real ones."""
from functools import partial

from harness import Bench
from shell import Missing
from tables import table

REAL = {"cad/plate_holes.STL": 20, "cad/1002_tray_bottom.STL": 60, "cad/featuretype.STL": 0.6, "cad/angle_block.STL": 0.6,
        "cad/idler_riser.STL": 0.5, "cad/extruder-body.stl": 9}


def real_parts(bench: Bench) -> str:
    for name in ("block1", "battery"):
        bench.whittle("defeature", bench.model(f"generated/{name}.stl"), bench.fresh(".stl"), "--size", "25%",
                      "--picture", bench.pictures / f"defeature-{name}.png")
    rows = []
    for name in filter(bench.has_model, REAL):
        source, output = bench.model(name), bench.fresh(".stl")
        bench.whittle("defeature", source, output, "--size", REAL[name])
        before, after = (bench.whittle("info", path) for path in (source, output))
        rows.append([source.stem, f"{REAL[name]:g}", *(f"{before[key]:,} to {after[key]:,}" for key in ("faces", "genus"))])
    if not rows:
        raise Missing("the parts in models/cad")
    return table(["part", "`--size`", "faces", "genus"], rows)


def many_holes(bench: Bench) -> str:
    plates = (bench.model(f"generated/plate{holes}.stl") for holes in (1000, 10000))
    few, many = bench.race(*(partial(bench.job, "defeature", plate, "--size", "1%", extension=".stl") for plate in plates))
    return f"A plate with 10,000 holes takes {many.seconds / few.seconds:.1f} × the time of one with 1,000.\n"


SECTIONS = (real_parts, many_holes)
