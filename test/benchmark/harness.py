"""Runs Whittle, the peers and the judge, and lays out tables."""
import json
import math
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Iterable, Sequence

Report = dict[str, Any]


@dataclass
class Run:
    seconds: float
    output: Path
    report: Report


@dataclass
class Bench:
    program: Path
    shared: Path
    yardstick: Path
    scratch: Path
    docs: Path
    serial: int = 0

    def model(self, name: str) -> Path:
        """A shared model by its relative path, or one of the yardstick's by its name."""
        folders = (self.shared / "models", self.yardstick / "data/meshes", self.yardstick)
        return next(folder / name for folder in folders if (folder / name).exists())

    def fresh(self, extension: str) -> Path:
        self.serial += 1
        return self.scratch / f"{self.serial}{extension}"

    def whittle(self, *arguments: object) -> Report:
        return json.loads(output_of(self.program, *arguments, "--json"))

    def simplify(self, source: Path, *flags: object, extension: str = ".off", repeats: int = 1) -> Run:
        """The quickest of `repeats` runs, on two threads."""
        output = self.fresh(extension)
        reports = [self.whittle("simplify", source, output, "--threads", 2, *flags) for _ in range(repeats)]
        best = min(reports, key=lambda report: report["seconds"]["simplify"])
        return Run(best["seconds"]["simplify"], output, best)

    def peer(self, method: str, source: Path, faces: int, repeats: int = 1) -> Run:
        output = self.fresh(".off")
        times = [float(output_of(self.yardstick / "peers", method, source, faces, output)) for _ in range(repeats)]
        return Run(min(times), output, {})

    def judge(self, *meshes: Path) -> Report:
        return json.loads(output_of(self.yardstick / "judge", *meshes))

    def library_timings(self, job: str, source: Path) -> Report:
        return json.loads(output_of(self.program.parent / "test/library_timings", job, source))

    def generated(self, name: str) -> Path:
        """One of the parts that make_parts writes."""
        if not (self.scratch / name).exists():
            output_of(self.program.parent / "test/make_parts", self.scratch)
        return self.scratch / name

    def peak_bytes(self, *arguments: object) -> int:
        log = self.fresh(".txt")
        output_of("/usr/bin/time", "-f", "%M", "-o", log, self.program, *arguments)
        return 1024 * int(log.read_text())

    def subdivided(self, levels: int) -> Path:
        """CGAL's bunny of 75,408 faces, with four times as many for each level."""
        path = self.yardstick / ("big.ply" if levels == 2 else f"bunny{levels}.ply")
        if not path.exists():
            output_of(self.shared / "yardstick/make_meshes.py", "subdivide", self.model("bunny00.off"), levels, path)
        return path


CASES = (("scan/stanford-bunny.obj", 1000), ("cad/fandisk.obj", 266), ("armadillo.off", 2000),
         ("scan/rocker-arm.obj", 500), ("turbine.off", 1500), ("big.ply", 12000))


def output_of(*command: object) -> str:
    done = subprocess.run([str(word) for word in command], capture_output=True, text=True, check=False)
    if done.returncode != 0:
        raise RuntimeError(f"{command}: {done.stderr}")
    return done.stdout


def case_name(model: str, faces: int) -> str:
    return f"{Path(model).stem} to {faces:,}"


def geometric_mean(values: Iterable[float]) -> float:
    logarithms = [math.log(value) for value in values]
    return math.exp(sum(logarithms) / len(logarithms))


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    def cell(value: object) -> str:
        return f"{value:.3g}" if isinstance(value, float) else f"{value:,}" if isinstance(value, int) else str(value)
    lines = [header, ["---"] * len(header), *([cell(value) for value in row] for row in rows)]
    return "".join("| " + " | ".join(line) + " |\n" for line in lines)
