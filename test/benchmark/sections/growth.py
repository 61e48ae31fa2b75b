"""How the time grows on shapes that invite quadratic work."""
from functools import partial

from harness import Bench
from tables import table

SHAPES = {"cone": "two fans", "cylinder": "long thin faces", "sheets": "stacked sheets", "book": "many faces on one edge",
          "outlier": "a far outlier"}
JOBS = (("--ratio", "0.1"), ("--ratio", "0.1", "--intersection-free"), ("--error", "0.1%"), ("--error", "0.1%", "--cad"))


def growth(bench: Bench) -> str:
    rows = []
    for name, title in SHAPES.items():
        sources = [bench.model(f"generated/{name}{size}.ply") for size in (1, 4)]
        races = (bench.race(*(partial(bench.simplify, source, *flags) for source in sources)) for flags in JOBS)
        rows.append([title, *(f"{large.seconds / small.seconds:.1f}" for small, large in races)])
    return table(["time for four times the faces", *(f"`{' '.join(flags)}`" for flags in JOBS)], rows)


SECTIONS = (growth,)
