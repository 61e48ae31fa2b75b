"""Textured models, and chains of levels."""
from harness import Bench, case_name, table

TEXTURED = (("spot/spot.obj", 500), ("banana/textured_simple_reoriented.obj", 500), ("WaterBottle/WaterBottle.gltf", 450))


def textures(bench: Bench) -> str:
    rows = []
    for model, faces in TEXTURED:
        source, filled = bench.model("textured/" + model), bench.fresh(".glb")
        bench.whittle("fill-texture", source, filled)
        outputs = [bench.simplify(start, "--faces", faces, *flags, extension=".glb").output
                   for start, flags in ((source, ()), (filled, ()), (source, ("--bake",)))]
        rows.append([case_name(source.parent.name, faces), *(bench.whittle("compare", source, o)["color_rms"] for o in outputs)])
    return table(["colour rms", "same textures", "filled first", "`--bake`"], rows)


def chain(bench: Bench) -> str:
    big = bench.model("big.ply")
    levels = bench.whittle("lods", big, bench.fresh(".ply"), "--faces", "96000,48000,24000,12000")["seconds"]["simplify"]
    single = bench.simplify(big, "--faces", 12000, repeats=2).seconds
    return f"Four levels of the 1.2 M-face scan, each fitted and measured, take {levels / single:.1f} × the time of the coarsest alone.\n"


SECTIONS = (textures, chain)
