"""Meshes for printing, simulation and collision, from real parts and from our own."""
from harness import Bench
from pictures import Sheet
from shell import ROOT, Missing
from tables import table

PARTS = [f"../parts/stl/{name}.stl"
         for name in ("Base_SO101", "Upper_arm_SO101", "X_Carriage_x1", "MiniSB_MidBody_x1", "x-end-motor")]
FOR_SIMULATION = ("--error", 0.1, "--min-angle", 25, "--max-edge", 5)


def draw_bracket(bench: Bench) -> None:
    bracket = ROOT / "examples/data/bracket.step"
    sheet = Sheet(bench, 4, 1, cell=400, view="1,-1.2,0.9")
    surfaces = bench.fresh(".ply")
    bench.whittle("segment", bracket, surfaces, "--method", "surfaces")
    results = (surfaces, bench.simplify(bracket, "--cad", "--error", 0.05).output,
               bench.job("defeature", bracket, "--size", 10, "--blends", 2.5, "--cad", *FOR_SIMULATION).output,
               bench.simplify(bracket, "--enclose", "--error", 0.5).output)
    for column, result in enumerate(results):
        sheet.draw(bracket, result, column, 0)
    sheet.save("cad.png")


def cad_parts(bench: Bench) -> str:
    draw_bracket(bench)
    rows = []
    for name in filter(bench.has_model, PARTS):
        source = bench.model(name)
        runs = [bench.simplify(source, *flags)
                for flags in (("--error", 0.05), ("--error", 0.05, "--cad"), ("--error", 0.1, "--enclose"), FOR_SIMULATION)]
        info = bench.whittle("info", runs[-1].output)
        rows.append([source.stem, f"{runs[0].report['faces_in']:,}", *(f"{run.report['faces_out']:,}" for run in runs),
                     f"{info['min_angle']:.0f}°", f"{info['faces_under_20_degrees']:,}"])
    if not rows:
        raise Missing("the parts in parts/stl")
    return table(["part", "input", "`--error 0.05`", "with `--cad`", "`--enclose --error 0.1`", "remeshed", "least angle",
                  "under 20°"], rows)


SECTIONS = (cad_parts,)
