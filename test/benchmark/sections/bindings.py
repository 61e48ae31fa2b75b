"""What the Python package adds to a call."""
import importlib
import sys
import time

from harness import THREADS, Bench
from models import BUNNY, FANDISK, LARGE_CASE, Case
from shell import Missing
from tables import table


def python_time(bench: Bench) -> str:
    if not bench.build.has("WHITTLE_PYTHON"):
        raise Missing("a build with WHITTLE_PYTHON")
    sys.path.insert(0, str(bench.build.folder / "python"))
    whittle = importlib.import_module("whittle")
    rows = []
    for case in bench.present((FANDISK, BUNNY, LARGE_CASE, Case(LARGE_CASE.model, 600_000))):
        scene = whittle.read(bench.model(case.model))
        vertices, triangles = scene.vertices, scene.triangles

        def ratio(effort: str) -> float:
            start = time.perf_counter()
            result = whittle.simplify(vertices, triangles, faces=case.faces, effort=effort, threads=THREADS)
            return float((time.perf_counter() - start) / result.report.seconds)

        rows.append([case, *(min(ratio(effort) for _ in range(bench.repeats)) for effort in ("fast", "balanced"))])
    return table(["time of a call on arrays, as a ratio to the library's within it", "`fast`", "`balanced`"], rows)


SECTIONS = (python_time,)
