"""Textured models, and chains of levels."""
import itertools
import statistics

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


def hedin_table(bench: Bench) -> str:
    sources = [bench.model("textured/" + model) for model, _ in TEXTURED]
    filled = [bench.fresh(".glb") for _ in sources]
    for source, output in zip(sources, filled):
        bench.whittle("fill-texture", source, output)
    ratios = (0.4, 0.15, 0.05)
    rows = []
    for seams, volume, fill in itertools.product((False, True), repeat=3):
        flags = ("--seams", "keep" if seams else "ignore", "--preserve-volume" if volume else "--no-preserve-volume", "--no-fit")
        rows.append([*("yes" if on else "" for on in (seams, volume, fill)), *(statistics.mean(
            bench.whittle("compare", source, bench.simplify(start, "--ratio", ratio, *flags, extension=".glb").output,
                          "--images", "--samples", 1000)["image_rms"]
            for source, start in zip(sources, filled if fill else sources)) for ratio in ratios)])
    return table(["seams kept", "volume", "pull-push", *(f"{ratio:.0%} of the faces" for ratio in ratios)], rows)


def chain(bench: Bench) -> str:
    big = bench.model("big.ply")
    levels = bench.whittle("lods", big, bench.fresh(".ply"), "--faces", "96000,48000,24000,12000", "--effort", "fast")["seconds"]["simplify"]
    single = bench.simplify(big, "--faces", 12000, "--effort", "fast", repeats=2).seconds
    return (f"At `--effort fast`, four levels of a 1.2 M-face scan, with their errors measured, take {levels / single:.1f} ×\n"
            "the time of the coarsest alone.\n")


SECTIONS = (textures, hedin_table, chain)
