"""Feature removal, on generated parts like those of Ho 1999 and on real ones."""
from harness import Bench, table

REAL = (("plate_holes.STL", 20), ("1002_tray_bottom.STL", 60), ("featuretype.STL", 0.6), ("angle_block.STL", 0.6),
        ("idler_riser.STL", 0.5), ("extruder-body.stl", 9))


def real_parts(bench: Bench) -> str:
    for name in ("block1", "battery"):
        bench.whittle("defeature", bench.generated(name + ".stl"), bench.fresh(".stl"), "--size", "25%",
                      "--picture", bench.docs / f"defeature-{name}.png")
    rows = []
    for name, size in REAL:
        source, output = bench.model("cad/" + name), bench.fresh(".stl")
        bench.whittle("defeature", source, output, "--size", size)
        before, after = (bench.whittle("info", path) for path in (source, output))
        rows.append([source.stem, size, *(f"{before[key]:,} to {after[key]:,}" for key in ("faces", "genus"))])
    return table(["part", "`--size`", "faces", "genus"], rows)


def many_holes(bench: Bench) -> str:
    few, many = (min(bench.whittle("defeature", bench.generated(name), bench.fresh(".stl"), "--size", "1%")["seconds"]["simplify"]
                     for _ in range(2)) for name in ("plate1000.stl", "plate10000.stl"))
    return f"A plate with 10,000 holes takes {many / few:.1f} × the time of one with 1,000.\n"


SECTIONS = (real_parts, many_holes)
