"""Real STEP parts: meshes for a solver beside Gmsh's, and the fillets that go."""
import shutil
import statistics
import subprocess
import time
from functools import partial
from pathlib import Path

from harness import THREADS, Bench, Run
from pictures import Sheet
from shell import ROOT, Missing, output_of
from tables import table

PARTS = [*(f"../parts/hexme/{name}.step" for name in ("i03o_m3", "i04o_m4", "i06o_m6", "i09o_m9", "i12o_s5", "i14o_s7", "i16o_s9",
                                                      "i20o_s25", "n10o_qtorus_cyl")),
         *(f"../parts/step/{name}" for name in ("Base_SO101.step", "Motor_holder_SO101_Base.step", "Upper_arm_SO101.step",
                                                "WaveShare_Mounting_Plate_SO101.step", "as1-oc-214.stp", "nist_ctc_01_asme1_rd.stp",
                                                "nist_ftc_07_asme1_rd.stp", "nist_ftc_09_asme1_rd.stp"))]
FOR_SIMULATION = ("--cad", "--error", "0.1%", "--min-angle", 25, "--max-edge", "5%")


def present_parts(bench: Bench) -> list[Path]:
    parts = [bench.model(name) for name in filter(bench.has_model, PARTS)]
    if not parts:
        raise Missing("the parts in parts/step and parts/hexme")
    return parts


def timed(output: Path, *command: object) -> Run:
    """A whole process. Gmsh's status only says whether it had any complaint."""
    start = time.perf_counter()
    subprocess.run([str(word) for word in command], capture_output=True, check=False)
    return Run(time.perf_counter() - start, output, {})


def succeeds(*command: object) -> bool:
    return subprocess.run([str(word) for word in command], capture_output=True, check=False).returncode == 0


def solver_meshes(bench: Bench) -> str:
    if not (shutil.which("gmsh") and shutil.which("tetgen")):
        raise Missing("gmsh and tetgen")
    pipe = ROOT / "examples/heat/pipe.step"
    sheet = Sheet(bench, 1, 1, cell=480, view="1,-1,1.2")
    sheet.draw(pipe, bench.simplify(pipe, *FOR_SIMULATION, "--face-size", "inside=2", extension=".obj").output, 0, 0)
    sheet.save("pipe.png")
    by_gmsh, by_tetgen, angles, ratios = [], [], [], []
    for part in present_parts(bench):
        surface = bench.simplify(part, *FOR_SIMULATION, extension=".off").output
        ours, theirs = bench.fresh(".msh"), bench.fresh(".msh")
        info = bench.whittle("info", surface)
        own, peer = bench.race(
            partial(timed, ours, bench.build.whittle, "simplify", part, ours, *FOR_SIMULATION, "--threads", THREADS),
            partial(timed, theirs, "gmsh", part, "-2", "-nt", THREADS, "-clmax", 0.05 * info["diagonal"], "-clcurv", 12,
                    "-o", theirs))
        by_gmsh.append(succeeds("gmsh", f"{ours}.geo", "-3", "-o", bench.fresh(".msh")))
        by_tetgen.append(succeeds("tetgen", "-pYNEF", surface))
        angles.append(info["min_angle"])
        ratios.append(own.seconds / peer.seconds)
    version = output_of("sh", "-c", "gmsh --version 2>&1").strip()
    return table(["parts", "filled by Gmsh", "by TetGen", "least angle of 10° or more", "least angle of all",
                  f"time against Gmsh {version}, geometric mean", "median"],
                 [[str(len(angles)), str(sum(by_gmsh)), str(sum(by_tetgen)), str(sum(angle >= 10 for angle in angles)),
                   f"{min(angles):.0f}°", f"{statistics.geometric_mean(ratios):.2f} ×", f"{statistics.median(ratios):.2f} ×"]])


def real_fillets(bench: Bench) -> str:
    fillets = [feature["removed"] for part in present_parts(bench)
               for feature in bench.job("defeature", part, "--size", "8%", "--blends", "2%").report["features"]
               if feature["kind"] == "fillet" and "not under" not in feature["reason"]]
    return f"On real STEP parts, `--size 8% --blends 2%` removes {sum(fillets)} of the {len(fillets)} fillets under that size.\n"


SECTIONS = (solver_meshes, real_fillets)
