"""Colours against meshoptimizer, and the experiments of Hoppe 1999."""
import itertools
import math
from pathlib import Path

from harness import MESHOPT_UPDATE, Bench
from models import FANDISK, Case
from tables import table

MANDRILL, APE = Case("color/mandrill.ply", 1000), Case("color/ape.ply", 500)
# meshoptimizer has no default weight. It gets the one of these that gives the least colour error.
PEER_WEIGHTS = (0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100)


def colors(bench: Bench) -> str:
    rows = []
    for case in bench.present((MANDRILL, APE)):
        source = bench.model(case.model)
        errors = {"Whittle": bench.compare(source, bench.simplify(source, "--faces", case.faces).output)}
        if bench.has_peer(MESHOPT_UPDATE):
            tried = {weight: bench.compare(source, bench.peer(MESHOPT_UPDATE, source, case.faces, weight).output)
                     for weight in PEER_WEIGHTS}
            _, best = min((error["color_rms"], weight) for weight, error in tried.items())
            errors[f"{bench.titled(MESHOPT_UPDATE)}, weight {best}"] = tried[best]
        rows += [[case, name, error["color_rms"], round(error["rms"] * 1e6)] for name, error in errors.items()]
    return table(["case", "simplifier", "colour rms", "rms × 10⁶"], rows)


def blurred(bench: Bench, model: str) -> Path:
    """A square grid of coloured vertices, after one pass of [1 2 1] along its rows and its columns."""
    path = bench.fresh(".ply")
    bench.whittle("convert", bench.model(model), path, "--ascii")
    count = bench.whittle("info", path)["vertices"]
    side = math.isqrt(count)
    lines = path.read_text().splitlines()
    first = lines.index("end_header") + 1
    rows = [line.split() for line in lines[first:first + count]]
    taps = ((-1, 0.25), (0, 0.5), (1, 0.25))

    def clamped(i: int) -> int:
        return min(max(i, 0), side - 1)
    for v, row in enumerate(rows):
        around = [(rows[clamped(v // side + dy) * side + clamped(v % side + dx)], a * b) for dy, a in taps for dx, b in taps]
        color = (round(sum(weight * int(other[channel]) for other, weight in around)) for channel in (3, 4, 5))
        lines[first + v] = " ".join([*row[:3], *map(str, color)])
    path.write_text("\n".join(lines) + "\n")
    return path


def hoppe_table(bench: Bench) -> str:
    paper = (0.086, 0.087, 0.082, 0.082, 0.068, 0.068, 0.071, 0.054)
    switches = list(itertools.product((False, True), repeat=3))
    columns = []
    for case, source, weight in ((MANDRILL, blurred(bench, MANDRILL.model), 1), (APE, bench.model(APE.model), 0.1)):
        columns.append([bench.compare(source, bench.simplify(
            source, "--faces", case.faces, "--no-fit", "--color-weight", weight, "--method", "quadric" if sparse else "gh98",
            "--memoryless" if memoryless else "--no-memoryless",
            "--preserve-volume" if volume else "--no-preserve-volume").output)
            for sparse, memoryless, volume in switches])
    mandrill, ape = columns

    def with_ratio(values: list[float], i: int) -> str:
        return f"{values[i]:.3g} ({values[i] / values[0]:.2f})"
    series = (list(paper), [v["color_rms"] for v in mandrill], [v["color_rms"] for v in ape], [v["rms"] for v in ape])
    return table(["new quadric", "memoryless", "volume", "paper's mandrill", "mandrill, colour", "ape, colour", "ape, distance"],
                 ([*("yes" if on else "" for on in row), *(with_ratio(s, i) for s in series)] for i, row in enumerate(switches)))


def hoppe_normals(bench: Bench) -> str:
    source = bench.fresh(".obj")
    bench.whittle("convert", bench.model(FANDISK.model), source, "--normals", 30)
    rows = []
    for method in ("gh97", "gh98", "quadric"):
        output = bench.simplify(source, "--faces", 500, "--method", method, "--no-fit", extension=".obj").output
        errors = bench.compare(source, output, "--picture", bench.pictures / "fandisk-creases.png")
        rows.append([f"`{method}`", errors["rms"] * 1e6, errors["normal_rms"]])
    return table(["method", "rms × 10⁶", "normal rms"], rows)


SECTIONS = (colors, hoppe_table, hoppe_normals)
