"""Runs and times Whittle and the peers, and measures their results."""
import itertools
import json
from dataclasses import dataclass
from operator import attrgetter
from pathlib import Path
from typing import Any, Callable, Iterable

from builds import Build
from models import Case, Models
from shell import Missing, output_of

Report = dict[str, Any]

# Whittle's threads, unless a table says otherwise. The peers have one.
THREADS = 2

# The peers' names in peers/.
LINDSTROM_TURK, GARLAND_HECKBERT = "Lindstrom-Turk", "Garland-Heckbert"
MESHOPT, MESHOPT_UPDATE = "meshopt_simplify", "simplifyWithUpdate"


@dataclass
class Run:
    seconds: float
    output: Path
    report: Report


class Bench:
    def __init__(self, build: Build, driver: Path, models: Models, scratch: Path, pictures: Path, repeats: int) -> None:
        self.build = build
        self.model = models.path
        self.pictures = pictures
        self.repeats = repeats
        # What the present section had to do without. It is named under the section's table.
        self.left_out: set[str] = set()
        self._driver = driver
        self._libraries = dict(line.split("\t") for line in output_of(driver).splitlines())
        self._peer_inputs: dict[Path, Path] = {}
        self._scratch = scratch
        self._serials = itertools.count()

    def fresh(self, extension: str) -> Path:
        return self._scratch / f"{next(self._serials)}{extension}"

    def has_model(self, name: str) -> bool:
        try:
            self.model(name)
        except Missing as missing:
            self.left_out.add(str(missing))
            return False
        return True

    def present(self, cases: Iterable[Case]) -> list[Case]:
        """The cases whose model is there, which must be one at least."""
        found = [case for case in cases if self.has_model(case.model)]
        if not found:
            raise Missing(", ".join(sorted(self.left_out)))
        return found

    def has_peer(self, name: str) -> bool:
        if name not in self._libraries:
            self.left_out.add(f"{name}, which needs a newer library")
        return name in self._libraries

    def titled(self, peer: str) -> str:
        return f"{peer} ({self._libraries[peer]})"

    def whittle(self, *arguments: object) -> Report:
        return report_of(self.build.whittle, *arguments, "--json")

    def compare(self, original: Path, result: Path, *flags: object) -> Report:
        return self.whittle("compare", original, result, *flags)

    def float_ply(self, model: str) -> Path:
        """The model with its positions rounded to float, which a trip through STL does."""
        stl, ply = self.fresh(".stl"), self.fresh(".ply")
        self.whittle("convert", self.model(model), stl)
        self.whittle("convert", stl, ply)
        return ply

    def job(self, command: str, source: Path, *flags: object, extension: str = ".ply", threads: int = THREADS) -> Run:
        output = self.fresh(extension)
        report = self.whittle(command, source, output, "--threads", threads, *flags)
        return Run(report["seconds"]["simplify"], output, report)

    def simplify(self, source: Path, *flags: object, extension: str = ".ply", threads: int = THREADS) -> Run:
        return self.job("simplify", source, *flags, extension=extension, threads=threads)

    def peer(self, name: str, source: Path, faces: int, color_weight: float = 0) -> Run:
        if source.suffix != ".ply" and source not in self._peer_inputs:
            self._peer_inputs[source] = self.fresh(".ply")
            self.whittle("convert", source, self._peer_inputs[source])
        return self.peer_on_file(name, self._peer_inputs.get(source, source), faces, color_weight)

    def peer_on_file(self, name: str, source: Path, faces: int, attribute_weight: float) -> Run:
        """The source is a PLY, or an OBJ with texture coordinates."""
        output = self.fresh(".off")
        return Run(float(output_of(self._driver, name, source, faces, output, attribute_weight)), output, {})

    def race(self, *entrants: Callable[[], Run]) -> list[Run]:
        """The quickest run of each. They take turns, so that a slow spell of the machine falls on all alike."""
        rounds = [[entrant() for entrant in entrants] for _ in range(self.repeats)]
        return [min(runs, key=attrgetter("seconds")) for runs in zip(*rounds)]

    def timings(self, program: str, *arguments: object) -> Report:
        return report_of(self.build.program(program), *arguments)

    def with_peak_bytes(self, *command: object) -> tuple[Report, int]:
        log = self.fresh(".txt")
        return report_of("/usr/bin/time", "-f", "%M", "-o", log, *command), 1024 * int(log.read_text())


def report_of(*command: object) -> Report:
    report: Report = json.loads(output_of(*command))
    return report
