"""SPBM against the peers."""
from functools import partial
from pathlib import Path

from harness import GARLAND_HECKBERT, MESHOPT, Bench, Run
from models import BUNNY, FANDISK, LARGE, Case
from pictures import Sheet
from tables import table

COUNTS = {BUNNY.model: (525, 1000, 1504), FANDISK.model: (150, 266, 460), "generated/sphere.off": (52, 100, 500)}


def patches(bench: Bench) -> str:
    models = list(filter(bench.has_model, COUNTS))
    sheet = Sheet(bench, 3, len(models))
    rows = []
    for row, model in enumerate(models):
        source = bench.model(model)
        for column, faces in enumerate(COUNTS[model]):
            runs = [bench.simplify(source, "--faces", faces, "--method", "spbm", *flags) for flags in ((), ("--plain",))]
            runs.append(bench.peer(MESHOPT, source, faces))
            sheet.draw(source, runs[0].output, column, row)
            rows.append([Case(model, faces), *(round(bench.compare(source, run.output)["rms"] * 1e6) for run in runs)])
    sheet.save("patches.png")
    return table(["rms × 10⁶", "`spbm`", "`spbm --plain`", bench.titled(MESHOPT)], rows)


def first_level(bench: Bench, source: Path) -> Run:
    report = bench.timings("library_timings", "patches", source)
    return Run(report["first_level"], source, report)


def patch_speed(bench: Bench) -> str:
    rows = []
    for model in filter(bench.has_model, (BUNNY.model, LARGE)):
        source = bench.model(model)
        faces = first_level(bench, source).report["faces"]
        ours, *peers = bench.race(partial(first_level, bench, source),
                                  *(partial(bench.peer, name, source, faces) for name in (GARLAND_HECKBERT, MESHOPT)))
        rows.append([Case(model, faces), *(ours.seconds / peer.seconds for peer in peers),
                     ours.report["further_level"] / ours.seconds,
                     ours.report["bytes"] // bench.whittle("info", source)["vertices"]])
    return table(["`--plain`, default parameters", f"time, as a ratio to {bench.titled(GARLAND_HECKBERT)}",
                  f"to {bench.titled(MESHOPT)}", "a further level, as a ratio to the first",
                  "bytes a vertex beyond the mesh"], rows)


SECTIONS = (patches, patch_speed)
