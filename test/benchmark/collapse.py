"""The default method against CGAL and meshoptimizer, and the experiments of Hoppe 1999."""
import itertools

from matplotlib.figure import Figure

from harness import CASES, Bench, case_name, geometric_mean, table

OURS = {"fast": ("--effort", "fast"), "balanced": (), "best": ("--effort", "best"),
        "--engine cgal": ("--engine", "cgal")}
PEERS = {"Lindstrom-Turk": "lt", "Garland-Heckbert": "gh", "meshopt_simplify": "meshopt", "simplifyWithUpdate": "update"}
Figures = list[tuple[float, float, float]]


def plot(bench: Bench, results: dict[str, Figures]) -> None:
    figure = Figure(figsize=(9, 3.6), layout="constrained")
    for axes, title, cases in zip(figure.subplots(1, 2), ("Five small cases, geometric mean", "1.2 M faces to 12,000"),
                                  (slice(0, -1), slice(-1, None))):
        points = {name: [geometric_mean(column) for column in zip(*figures[cases])] for name, figures in results.items()}
        for name, (rms, _, seconds) in points.items():
            axes.plot(seconds, rms * 1e6, "o" if name in OURS else "s", color="tab:red" if name in OURS else "gray")
            # Whittle's points lie in two close pairs, whose labels point away from each other.
            partner = {"fast": "balanced", "balanced": "fast", "best": "--engine cgal", "--engine cgal": "best"}.get(name)
            side = "center" if partner is None else "right" if seconds < points[partner][2] else "left"
            axes.annotate(name, (seconds, rms * 1e6), xytext=(0, -12 if name in OURS and name != "balanced" else 5),
                          textcoords="offset points", ha=side, fontsize=8)
        axes.margins(0.25)
        axes.set(title=title, xscale="log", xlabel="seconds", ylabel="rms × 10⁶", ylim=(0, None))
    figure.savefig(bench.docs / "error-against-time.png", dpi=100)


def efforts(bench: Bench) -> str:
    results: dict[str, Figures] = {name: [] for name in (*OURS, *PEERS)}
    for model, faces in CASES:
        source = bench.model(model)
        for name, figures in results.items():
            repeats = 1 if name in ("Lindstrom-Turk", "Garland-Heckbert", "--engine cgal", "best") else 3
            run = (bench.simplify(source, "--faces", faces, *OURS[name], repeats=repeats) if name in OURS
                   else bench.peer(PEERS[name], source, faces, repeats))
            verdict = bench.judge(source, run.output)
            figures.append((verdict["rms"], verdict["max"], run.seconds))
    plot(bench, results)
    cases = table(["rms × 10⁶ / maximum × 10⁴", *results], (
        [case_name(*case), *(f"{r[i][0] * 1e6:.0f} / {r[i][1] * 1e4:.0f}" for r in results.values())]
        for i, case in enumerate(CASES)))
    rows = []
    for ours, peer in itertools.product(OURS, ("Lindstrom-Turk", "simplifyWithUpdate")):
        ratios = [[a / b for a, b in zip(x, y)] for x, y in zip(results[ours], results[peer])]
        rows.append([f"`{ours}`", peer, geometric_mean(r[0] for r in ratios), max(r[0] for r in ratios),
                     ratios[-1][2], geometric_mean(r[2] for r in ratios[:-1])])
    return cases + "\n" + table(["Whittle", "as a ratio to", "rms, mean", "rms, worst case", "time, 1.2 M faces",
                                 "time, small cases"], rows)


def resources(bench: Bench) -> str:
    big = bench.model("big.ply")
    fast = bench.simplify(big, "--faces", 12000, "--effort", "fast", extension=".ply", repeats=3)
    copy = bench.whittle("convert", big, bench.fresh(".ply"))["seconds"]
    rows: list[list[object]] = [["reading and writing binary PLY, as a ratio to `fast`", (copy["read"] + copy["write"]) / fast.seconds]]
    for effort in ("fast", "balanced"):
        peak = bench.peak_bytes("simplify", big, bench.fresh(".ply"), "--faces", 12000, "--effort", effort)
        rows.append([f"peak bytes a face, `{effort}`", peak // fast.report["faces_in"]])
        small, large = (bench.simplify(bench.subdivided(levels), "--ratio", 0.01, "--effort", effort, repeats=2).seconds
                        for levels in (1, 3))
        rows.append([f"time a face at 4.8 M faces, as a ratio to 0.3 M, `{effort}`", large / small / 16])
    return table(["on 1.2 M faces", "measured"], rows)


def colors(bench: Bench) -> str:
    rows = []
    for model, faces in (("color/mandrill.ply", 1000), ("color/ape.ply", 500)):
        source = bench.model(model)
        output = bench.simplify(source, "--faces", faces, extension=".ply").output
        verdict, own = bench.judge(source, output), bench.whittle("compare", source, output)
        rows.append([case_name(model, faces), verdict["color_rms"], own["color_rms"], f"{verdict['rms']:.6f}", f"{own['rms']:.6f}"])
    return table(["case", "colour rms, judge", "colour rms, `compare`", "rms, judge", "rms, `compare`"], rows)


def hoppe_table(bench: Bench) -> str:
    paper = (0.086, 0.087, 0.082, 0.082, 0.068, 0.068, 0.071, 0.054)
    switches = list(itertools.product((False, True), repeat=3))
    columns = []
    for model, faces, weight in (("color/mandrill.ply", 1000, 1), ("color/ape.ply", 500, 0.1)):
        source = bench.model(model)
        columns.append([bench.judge(source, bench.simplify(
            source, "--faces", faces, "--no-fit", "--color-weight", weight, "--method", "quadric" if sparse else "gh98",
            "--memoryless" if memoryless else "--no-memoryless",
            "--preserve-volume" if volume else "--no-preserve-volume", extension=".ply").output)
            for sparse, memoryless, volume in switches])
    mandrill, ape = columns

    def with_ratio(values: list[float], i: int) -> str:
        return f"{values[i]:.3g} ({values[i] / values[0]:.2f})"
    series = (list(paper), [v["color_rms"] for v in mandrill], [v["color_rms"] for v in ape], [v["rms"] for v in ape])
    return table(["new quadric", "memoryless", "volume", "paper's mandrill", "mandrill, colour", "ape, colour", "ape, distance"],
                 ([*("yes" if on else "" for on in row), *(with_ratio(s, i) for s in series)] for i, row in enumerate(switches)))


def hoppe_normals(bench: Bench) -> str:
    source = bench.fresh(".obj")
    bench.whittle("convert", bench.model("cad/fandisk.obj"), source, "--normals", 30)
    rows = []
    for method in ("gh97", "gh98", "quadric"):
        output = bench.simplify(source, "--faces", 500, "--method", method, "--no-fit", extension=".obj").output
        errors = bench.whittle("compare", source, output, "--picture", bench.docs / "fandisk-creases.png")
        rows.append([f"`{method}`", errors["rms"] * 1e6, errors["normal_rms"]])
    return table(["method", "rms × 10⁶", "normal rms"], rows)


SECTIONS = (efforts, resources, colors, hoppe_table, hoppe_normals)
