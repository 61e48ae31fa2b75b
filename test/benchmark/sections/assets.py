"""Textured models, and chains of levels."""
import itertools
import math
import statistics
from functools import partial

from harness import Bench, Report
from models import LARGE_CASE, Case
from tables import millions, table

BANANA = Case("textured/banana/textured_simple_reoriented.obj", 500)
TEXTURED = (Case("textured/spot/spot.obj", 500), BANANA, Case("textured/WaterBottle/WaterBottle.gltf", 450))
FAR = [Case(model, faces) for faces in (400, 2000)
       for model in ("../formats/glTF2/2CylinderEngine-glTF-Binary/2CylinderEngine.glb", "../assets/DamagedHelmet.glb")]


def textures(bench: Bench) -> str:
    rows = []
    for model, faces in bench.present(TEXTURED):
        source, filled = bench.model(model), bench.fresh(".glb")
        bench.whittle("fill-texture", source, filled)
        outputs = [bench.simplify(start, "--faces", faces, *flags, extension=".glb").output
                   for start, flags in ((source, ()), (filled, ()), (source, ("--bake",)))]
        rows.append([Case(source.parent.name, faces), *(bench.compare(source, o)["color_rms"] for o in outputs)])
    return table(["colour rms", "same textures", "filled first", "`--bake`"], rows)


def hedin_table(bench: Bench) -> str:
    sources = [bench.model(model) for model, _ in bench.present(TEXTURED)]
    filled = [bench.fresh(".glb") for _ in sources]
    for source, output in zip(sources, filled):
        bench.whittle("fill-texture", source, output)

    def with_interval(reports: list[Report], figure: str, interval: str, scale: float) -> str:
        half_width = math.hypot(*((r[interval][1] - r[interval][0]) / 2 for r in reports)) / len(reports)
        return f"{scale * statistics.mean(r[figure] for r in reports):.1f} ± {scale * half_width:.1f}"

    rows = []
    for ratio, seams, volume, fill in itertools.product((0.4, 0.15, 0.05), *[(False, True)] * 3):
        flags = ("--seams", "keep" if seams else "ignore", "--preserve-volume" if volume else "--no-preserve-volume", "--no-fit")
        reports = [bench.compare(source, bench.simplify(start, "--ratio", ratio, *flags, extension=".glb").output,
                                 "--images", "--samples", 20000) for source, start in zip(sources, filled if fill else sources)]
        rows.append([f"{ratio:.0%}", *("yes" if on else "" for on in (seams, volume, fill)),
                     with_interval(reports, "luminance_rms", "luminance_interval", 1e3),
                     with_interval(reports, "rms", "rms_interval", 1e5),
                     with_interval(reports, "color_rms", "color_interval", 1e3),
                     statistics.mean(100 * abs(r["volume_difference"]) for r in reports)])
    return table(["faces", "seams kept", "volume kept", "pull-push", "luminance × 10³", "distance × 10⁵", "colour × 10³",
                  "volume, %"], rows)


def chain(bench: Bench) -> str:
    source, counts = bench.model(LARGE_CASE.model), ",".join(str(LARGE_CASE.faces * factor) for factor in (8, 4, 2, 1))
    levels, single = bench.race(partial(bench.job, "lods", source, "--faces", counts, "--effort", "fast"),
                                partial(bench.simplify, source, "--faces", LARGE_CASE.faces, "--effort", "fast"))
    return (f"At `--effort fast`, four levels of a {millions(single.report['faces_in'])}-face mesh, with their errors measured, "
            f"take {levels.seconds / single.seconds:.1f} ×\nthe time of the coarsest alone.\n")


def far_levels(bench: Bench) -> str:
    rows = []
    for case in bench.present(FAR):
        source = bench.model(case.model)
        level = partial(bench.simplify, source, "--faces", case.faces, extension=".glb")
        kept, free, baked = bench.race(level, *(partial(level, "--topology", "free", *more) for more in ((), ("--bake",))))
        rows.append([case, *(f"{run.report['faces_out']:,} / {bench.compare(source, run.output, '--images')['luminance_rms']:.3f}"
                             for run in (kept, free, baked)), free.seconds / kept.seconds])
    return table(["faces / luminance rms", "`keep`", "`free`", "with `--bake`",
                  "time of `free`, as a ratio to `keep`"], rows)


def fill(bench: Bench) -> str:
    source, folder = bench.model(BANANA.model), bench.fresh("")
    folder.mkdir()
    bench.whittle("fill-texture", source, folder / "filled.obj")
    textures = (source.with_name("texture_map.png"), next(folder.glob("*.png")))
    rounds = [bench.timings("library_timings", "fill", source, *textures) for _ in range(bench.repeats)]
    decode, encode, whole = (min(seconds[step] for seconds in rounds) for step in ("decode", "encode", "all"))
    return (f"Filling the banana's {rounds[0]['side']}² texture takes {whole / (decode + encode) - 1:.2f} × the time of decoding "
            "and encoding it.\n")


SECTIONS = (textures, hedin_table, chain, far_levels, fill)
