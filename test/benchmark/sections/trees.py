"""Whittle's triangle tree against CGAL's and Embree's, at the work of the fit."""
import itertools
import math

from harness import THREADS, Bench
from models import ARMADILLO, LARGE_CASE
from shell import Failure
from tables import table

# In the middle of the fit's range: a round matches 3 to 32 points each way for a face of the result.
QUERIES_PER_FACE = 16
# Embree prunes with floats, so it may miss the closest of two faces that nearly tie.
AGREEMENT = 1e-3


def trees(bench: Bench) -> str:
    rows = []
    for case in (ARMADILLO, LARGE_CASE):
        original = bench.model(case.model)
        result = bench.simplify(original, "--faces", case.faces, "--effort", "fast").output
        queries = QUERIES_PER_FACE * case.faces
        for (mesh, near), threads in itertools.product(((original, result), (result, original)), (1, THREADS)):
            rounds = [bench.timings("tree_timings", mesh, near, queries, threads) for _ in range(bench.repeats)]
            if not all(math.isclose(tree["rms"], rounds[0]["Whittle"]["rms"], rel_tol=AGREEMENT) for tree in rounds[0].values()):
                raise Failure(f"The trees disagree on {case}: {rounds[0]}")
            seconds = {name: [min(timings[name][step] for timings in rounds) for step in ("build", "queries")]
                       for name in rounds[0]}
            build, search = seconds.pop("Whittle")
            rows.append([bench.whittle("info", mesh)["faces"], queries, threads, f"{1e3 * build:,.1f} + {1e3 * search:,.1f}",
                         *(f"{b / build:.2f} / {s / search:.2f} / {(b + s) / (build + search):.2f}" for b, s in seconds.values())])
    return table(["faces in the tree", "queries", "threads", "Whittle, ms", *seconds], rows)


SECTIONS = (trees,)
