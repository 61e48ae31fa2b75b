"""The default method against CGAL and meshoptimizer."""
import itertools
from functools import cache, partial
from statistics import geometric_mean
from typing import NamedTuple

from matplotlib.figure import Figure

from harness import GARLAND_HECKBERT, LINDSTROM_TURK, MESHOPT, MESHOPT_UPDATE, THREADS, Bench
from models import LARGE, LARGE_CASE, SMALL_CASES, Case
from tables import millions, table

EFFORTS = ("fast", "balanced", "best")
OURS = {**{effort: ("--effort", effort) for effort in EFFORTS}, "--engine cgal": ("--engine", "cgal")}
PEERS = (LINDSTROM_TURK, GARLAND_HECKBERT, MESHOPT, MESHOPT_UPDATE)


class Figures(NamedTuple):
    rms: float
    maximum: float
    seconds: float


def alone(effort: str) -> str:
    return f"{effort} on one thread"


@cache
def measured(bench: Bench, case: Case, peers: tuple[str, ...]) -> dict[str, Figures]:
    """Kept, so that the sections of one run agree."""
    source = bench.model(case.model)
    entrants = {name: partial(bench.simplify, source, "--faces", case.faces, *flags) for name, flags in OURS.items()}
    if case == LARGE_CASE:
        entrants |= {alone(effort): partial(entrants[effort], threads=1) for effort in EFFORTS}
    entrants |= {name: partial(bench.peer, name, source, case.faces) for name in peers}
    runs = dict(zip(entrants, bench.race(*entrants.values())))
    errors = {name: bench.compare(source, run.output) for name, run in runs.items()}
    return {name: Figures(errors[name]["rms"], errors[name]["max"], run.seconds) for name, run in runs.items()}


class Contest:
    """Every effort and peer on the small cases, and on the large mesh at a hard and a mild target."""

    def __init__(self, bench: Bench) -> None:
        self.peers = tuple(filter(bench.has_peer, PEERS))
        self.meshopt = MESHOPT_UPDATE if MESHOPT_UPDATE in self.peers else MESHOPT
        faces = bench.whittle("info", bench.model(LARGE))["faces"]
        self.hard_title = f"{millions(faces)} faces to {LARGE_CASE.faces:,}"
        self.small = bench.present(SMALL_CASES)
        self.hard = [*self.small, LARGE_CASE]
        self.mild = Case(LARGE, faces // 2)
        self.results = {case: measured(bench, case, self.peers) for case in (*self.hard, self.mild)}

    def rms_ratios(self, ours: str, peer: str, cases: list[Case]) -> list[float]:
        return [self.results[case][ours].rms / self.results[case][peer].rms for case in cases]

    def time_ratio(self, ours: str, peer: str, cases: list[Case]) -> float:
        return geometric_mean(self.results[case][ours].seconds / self.results[case][peer].seconds for case in cases)


def plot(bench: Bench, contest: Contest) -> None:
    figure = Figure(figsize=(9, 3.6), layout="constrained")
    panels = {f"{len(contest.small)} small cases, geometric mean": contest.small, contest.hard_title: [LARGE_CASE]}
    for axes, (title, cases) in zip(figure.subplots(1, 2), panels.items()):
        points = {name: Figures(*map(geometric_mean, zip(*(contest.results[case][name] for case in cases))))
                  for name in (*OURS, *contest.peers)}
        for name, (rms, _, seconds) in points.items():
            axes.plot(seconds, rms * 1e6, "o" if name in OURS else "s", color="tab:red" if name in OURS else "gray")
            # Whittle's points lie in two close pairs, whose labels point away from each other.
            partner = {"fast": "balanced", "balanced": "fast", "best": "--engine cgal", "--engine cgal": "best"}.get(name)
            side = "center" if partner is None else "right" if seconds < points[partner].seconds else "left"
            axes.annotate(name, (seconds, rms * 1e6), xytext=(0, -12 if name in OURS and name != "balanced" else 5),
                          textcoords="offset points", ha=side, fontsize=8)
        axes.margins(0.25)
        axes.set(title=title, xscale="log", xlabel="seconds", ylabel="rms × 10⁶", ylim=(0, None))
    figure.savefig(bench.pictures / "error-against-time.png", dpi=100)


def efforts(bench: Bench) -> str:
    contest = Contest(bench)
    plot(bench, contest)
    errors = table(["rms × 10⁶ / maximum × 10⁴", *OURS, *map(bench.titled, contest.peers)], (
        [case, *(f"{round(results[name].rms * 1e6, 1):g} / {results[name].maximum * 1e4:.3g}" for name in (*OURS, *contest.peers))]
        for case, results in contest.results.items()))
    error_rows, time_rows = [], []
    for ours, peer in itertools.product(OURS, (LINDSTROM_TURK, contest.meshopt)):
        names, hard = [f"`{ours}`", bench.titled(peer)], contest.rms_ratios(ours, peer, contest.hard)
        error_rows.append([*names, geometric_mean(hard), max(hard), *contest.rms_ratios(ours, peer, [contest.mild])])
        time_rows.append([*names, contest.time_ratio(ours, peer, [LARGE_CASE]),
                          contest.time_ratio(alone(ours), peer, [LARGE_CASE]) if ours in EFFORTS else "",
                          contest.time_ratio(ours, peer, [contest.mild]), contest.time_ratio(ours, peer, contest.small)])
    return "\n".join([
        errors,
        table(["rms", "as a ratio to", f"mean of the first {len(contest.hard)} cases", "the worst of them", "large, to half"],
              error_rows),
        table(["time", "as a ratio to", contest.hard_title, "the same, on one thread", "large, to half", "small cases, mean"],
              time_rows)])


def headline(bench: Bench) -> str:
    contest = Contest(bench)
    rows = []
    for ours, peer in zip(EFFORTS, (contest.meshopt, LINDSTROM_TURK, LINDSTROM_TURK)):
        ratios = (geometric_mean(contest.rms_ratios(ours, peer, contest.hard)),
                  contest.time_ratio(ours, peer, [LARGE_CASE]), contest.time_ratio(alone(ours), peer, [LARGE_CASE]),
                  contest.time_ratio(ours, peer, [contest.mild]), contest.time_ratio(ours, peer, contest.small))
        rows.append([f"`{ours}`", bench.titled(peer), *(f"{float(f'{ratio:.2g}'):g} ×" for ratio in ratios)])
    return table(["`--effort`", "peer", f"rms error, mean of {len(contest.hard)} cases",
                  f"time, {contest.hard_title}, {THREADS} threads", "on 1 thread", f"to half, {THREADS} threads",
                  f"small meshes, {THREADS} threads"], rows)


SECTIONS = (efforts, headline)
