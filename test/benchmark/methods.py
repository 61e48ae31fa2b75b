"""The other methods: patches, certified tolerances, progressive meshes, and VTK's two filters."""
import gzip
import time
from pathlib import Path

from PIL import Image
from vtkmodules.vtkFiltersCore import vtkDecimatePro, vtkQuadricClustering
from vtkmodules.vtkIOPLY import vtkPLYReader, vtkPLYWriter

from harness import CASES, Bench, Run, case_name, table

BUNNY = "scan/stanford-bunny.obj"
CELL = 220
METHODS = ("quadric", "gh97", "gh98", "energy", "spbm", "face-clustering", "greedy-cuts", "decimate", "vertex-clustering")


def float_ply(bench: Bench, model: str) -> Path:
    stl, ply = bench.fresh(".stl"), bench.fresh(".ply")
    bench.whittle("convert", bench.model(model), stl)
    bench.whittle("convert", stl, ply)
    return ply


def draw(bench: Bench, source: Path, result: Path, sheet: Image.Image, column: int, row: int) -> float:
    """Draws the result into a cell of the sheet, and returns its rms error."""
    picture = bench.fresh(".png")
    rms = bench.whittle("compare", source, result, "--picture", picture)["rms"]
    panels = Image.open(picture)
    middle = panels.crop((panels.width // 3, 0, 2 * panels.width // 3, panels.width // 3))
    sheet.paste(middle.resize((CELL, CELL), Image.LANCZOS), (CELL * column, CELL * row))
    return rms


def every_method(bench: Bench) -> str:
    cases = (CASES[0], CASES[1], CASES[3])
    sheet = Image.new("RGB", (CELL * len(METHODS), CELL * len(cases)))
    rows = []
    for column, method in enumerate(METHODS):
        rows.append([f"`{method}`"])
        for row, (model, faces) in enumerate(cases):
            source = bench.model(model)
            run = bench.simplify(source, "--faces", faces, "--method", method)
            rms = draw(bench, source, run.output, sheet, column, row)
            rows[-1].append(f"{rms * 1e6:,.0f} in {run.seconds:.2g} s")

    sheet.quantize(64).save(bench.docs / "methods.png")
    return table(["rms × 10⁶", *(case_name(*case) for case in cases)], rows)


def patches(bench: Bench) -> str:
    rows: list[list[object]] = []
    sheet = Image.new("RGB", (3 * CELL, 3 * CELL))
    for source, counts in ((bench.model(BUNNY), (525, 1000, 1504)), (bench.model("cad/fandisk.obj"), (150, 266, 460)),
                           (bench.generated("sphere.off"), (52, 100, 500))):
        for faces in counts:
            runs = [bench.simplify(source, "--faces", faces, "--method", "spbm", *flags) for flags in ((), ("--plain",))]
            runs.append(bench.peer("meshopt", source, faces))
            draw(bench, source, runs[0].output, sheet, len(rows) % 3, len(rows) // 3)
            rows.append([case_name(source.name, faces), *(round(bench.judge(source, run.output)["rms"] * 1e6) for run in runs)])
    sheet.quantize(64).save(bench.docs / "patches.png")
    return table(["rms × 10⁶", "`spbm`", "`spbm --plain`", "meshopt_simplify"], rows)


def patch_speed(bench: Bench) -> str:
    rows = []
    for source in (bench.model(BUNNY), bench.model("big.ply")):
        ours = min((bench.library_timings("patches", source) for _ in range(3)), key=lambda run: run["first_level"])
        peers = (bench.peer("gh", source, ours["faces"]), bench.peer("meshopt", source, ours["faces"], repeats=3))
        rows.append([case_name(source.name, ours["faces"]), *(ours["first_level"] / peer.seconds for peer in peers),
                     ours["further_level"] / ours["first_level"], ours["bytes"] // bench.whittle("info", source)["vertices"]])
    return table(["`--plain`, default parameters", "time, as a ratio to Garland-Heckbert", "to meshopt_simplify",
                  "a further level, as a ratio to the first", "bytes a vertex beyond the mesh"], rows)


def faces_that_garland_heckbert_needs(bench: Bench, source: Path, maximum: float) -> int:
    """By bisection, to within a few percent."""
    low, high = 50, bench.whittle("info", source)["faces"]
    while high > 1.04 * low:
        middle = round((low * high) ** 0.5)
        within = bench.judge(source, bench.peer("gh", source, middle).output)["max"] <= maximum
        low, high = (low, middle) if within else (middle, high)
    return high


def tolerances(bench: Bench) -> str:
    rows = []
    for model, percent in ((BUNNY, 0.5), (BUNNY, 0.1), ("cad/fandisk.obj", 0.1), ("mushroom.off", 0.5)):
        source = bench.model(model)
        theirs = faces_that_garland_heckbert_needs(bench, source, percent / 100)
        for method in ("quadric", "greedy-cuts"):
            run = bench.simplify(source, "--error", f"{percent}%", "--method", method, repeats=2)
            faces = run.report["faces_out"]
            certified = run.report["certified_error"] / bench.whittle("info", source)["diagonal"]
            rows.append([f"{source.stem} within {percent}%", f"`{method}`", faces, faces / theirs, 100 * certified,
                         100 * bench.judge(source, run.output)["max"], run.seconds / bench.peer("lt", source, faces, 2).seconds])
    return table(["case", "method", "faces", "as a ratio to Garland-Heckbert", "certified, %", "judge's maximum, %",
                  "time, as a ratio to Lindstrom-Turk"], rows)


def progressive(bench: Bench) -> str:
    source, lossless, rounded = float_ply(bench, BUNNY), bench.fresh(".wpm"), bench.fresh(".wpm")
    bench.whittle("progressive", source, lossless)
    bench.whittle("progressive", source, rounded, "--bits", 16)
    fast = bench.simplify(source, "--faces", 100, "--effort", "fast", repeats=3).seconds
    seconds = bench.library_timings("splits", source)
    return table(["the bunny, from a float PLY", "measured"], [
        ["lossless, as a ratio to the PLY gzipped", lossless.stat().st_size / len(gzip.compress(source.read_bytes()))],
        ["bytes a vertex with `--bits 16`", rounded.stat().st_size / bench.whittle("info", source)["vertices"]],
        ["rate of splits, as a ratio to `fast`", fast / seconds["refine"]],
        ["rate of undoing them, as a ratio to `fast`", fast / seconds["coarsen"]],
    ])


def run_vtk(bench: Bench, source: Path, algorithm: vtkDecimatePro | vtkQuadricClustering) -> Run:
    reader, writer, output = vtkPLYReader(), vtkPLYWriter(), bench.fresh(".ply")
    reader.SetFileName(str(source))
    reader.Update()
    algorithm.SetInputData(reader.GetOutput())
    start = time.perf_counter()
    algorithm.Update()
    seconds = time.perf_counter() - start
    writer.SetInputData(algorithm.GetOutput())
    writer.SetFileName(str(output))
    writer.Write()
    return Run(seconds, output, {"faces_out": algorithm.GetOutput().GetNumberOfPolys()})


def against_vtk(bench: Bench) -> str:
    rows = []
    for model, faces in (CASES[0], CASES[2], CASES[3], CASES[5]):
        source = float_ply(bench, model)
        info = bench.whittle("info", source)
        decimation, clustering = vtkDecimatePro(), vtkQuadricClustering()
        decimation.SetTargetReduction(1 - faces / info["faces"])
        decimation.PreserveTopologyOn()
        cell = info["diagonal"] * 1.2 / faces ** 0.5
        clustering.SetDivisionSpacing(cell, cell, cell)
        for method, algorithm in (("decimate", decimation), ("vertex-clustering", clustering)):
            theirs = run_vtk(bench, source, algorithm)
            target = ("--faces", theirs.report["faces_out"]) if method == "decimate" else ("--cell-size", cell)
            ours = bench.simplify(source, "--method", method, *target, repeats=2)
            rms = [bench.whittle("compare", source, run.output)["rms"] for run in (ours, theirs)]
            rows.append([Path(model).stem, f"`{method}`", ours.report["faces_out"], theirs.report["faces_out"], rms[0] / rms[1],
                         ours.seconds / theirs.seconds])
    return table(["model", "method", "faces", "VTK's faces", "rms, as a ratio to VTK", "time, as a ratio to VTK"], rows)


SECTIONS = (every_method, patches, patch_speed, tolerances, progressive, against_vtk)
