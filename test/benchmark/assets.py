"""Textured models, and chains of levels."""
import itertools
import math
import statistics

from harness import Bench, Report, case_name, table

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

    def with_interval(reports: list[Report], figure: str, interval: str, scale: float) -> str:
        half_width = math.hypot(*((r[interval][1] - r[interval][0]) / 2 for r in reports)) / len(reports)
        return f"{scale * statistics.mean(r[figure] for r in reports):.1f} ± {scale * half_width:.1f}"

    rows = []
    for ratio, seams, volume, fill in itertools.product((0.4, 0.15, 0.05), *[(False, True)] * 3):
        flags = ("--seams", "keep" if seams else "ignore", "--preserve-volume" if volume else "--no-preserve-volume", "--no-fit")
        reports = [bench.whittle("compare", source, bench.simplify(start, "--ratio", ratio, *flags, extension=".glb").output,
                                 "--images", "--samples", 20000) for source, start in zip(sources, filled if fill else sources)]
        rows.append([f"{ratio:.0%}", *("yes" if on else "" for on in (seams, volume, fill)),
                     with_interval(reports, "luminance_rms", "luminance_interval", 1e3),
                     with_interval(reports, "rms", "rms_interval", 1e5),
                     with_interval(reports, "color_rms", "color_interval", 1e3),
                     statistics.mean(100 * abs(r["volume_difference"]) for r in reports)])
    return table(["faces", "seams kept", "volume kept", "pull-push", "luminance × 10³", "distance × 10⁵", "colour × 10³",
                  "volume, %"], rows)


def chain(bench: Bench) -> str:
    big = bench.model("big.ply")
    levels = min(bench.whittle("lods", big, bench.fresh(".ply"), "--faces", "96000,48000,24000,12000", "--effort", "fast",
                               "--threads", 2)["seconds"]["simplify"] for _ in range(3))
    single = bench.simplify(big, "--faces", 12000, "--effort", "fast", repeats=3).seconds
    return (f"At `--effort fast`, four levels of a 1.2 M-face scan, with their errors measured, take {levels / single:.1f} ×\n"
            "the time of the coarsest alone.\n")


def fill(bench: Bench) -> str:
    seconds = bench.library_timings("fill", bench.model("textured/" + TEXTURED[1][0]))
    codec = seconds["decode"] + seconds["encode"]
    return (f"Filling the banana's {seconds['side']}² texture takes {seconds['all'] / codec - 1:.2f} × the time of decoding and "
            "encoding it.\n")


SECTIONS = (textures, hedin_table, chain, fill)
