"""The inputs: CGAL's sample meshes, generated ones, and the optional files that doc/benchmarks.md lists."""
import tarfile
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from builds import Build
from shell import ROOT, Failure, Missing, output_of

# Debian's libcgal-demo installs it.
CGAL_DATA = Path("/usr/share/doc/libcgal-dev/data.tar.gz")


class Case(NamedTuple):
    model: str
    faces: int

    def __str__(self) -> str:
        return f"{Path(self.model).stem} to {self.faces:,}"


def subdivided(levels: int) -> str:
    """CGAL's bunny00 of 75,408 faces, with four times as many for each level, in a coherent order."""
    return f"subdivided/{levels}/large.ply"


LARGE = subdivided(2)
BUNNY = Case("scan/stanford-bunny.obj", 1000)
FANDISK = Case("cad/fandisk.obj", 266)
ARMADILLO = Case("cgal/armadillo.off", 2000)
ROCKER_ARM = Case("scan/rocker-arm.obj", 500)
TURBINE = Case("cgal/turbine.off", 1500)
SMALL_CASES = (BUNNY, FANDISK, ARMADILLO, ROCKER_ARM, TURBINE)
LARGE_CASE = Case(LARGE, 12000)


@dataclass
class Models:
    shared: Path
    cache: Path
    build: Build

    def path(self, name: str) -> Path:
        """A name under cgal/, subdivided/ or generated/ is made on first use. Any other is an optional file."""
        make = {"cgal": self.unpack, "subdivided": self.subdivide, "generated": self.generate}.get(name.split("/")[0])
        path = (self.cache if make else self.shared / "models") / name
        if make:
            path.parent.mkdir(parents=True, exist_ok=True)
            make(path)
        elif not path.exists():
            raise Missing(f"models/{name}")
        return path

    def unpack(self, path: Path) -> None:
        if path.exists():
            return
        if not CGAL_DATA.exists():
            raise Failure(f"{CGAL_DATA} is missing. It comes with libcgal-demo, unless dpkg is set to leave out /usr/share/doc.")
        with tarfile.open(CGAL_DATA) as archive:
            member = archive.extractfile(f"data/meshes/{path.name}")
            assert member is not None
            path.write_bytes(member.read())

    def subdivide(self, path: Path) -> None:
        if is_stale(path, "benchmark/programs/make_scan.cpp"):
            output_of(self.build.program("make_scan"), self.path("cgal/bunny00.off"), path.parent.name, path)

    def generate(self, path: Path) -> None:
        if is_stale(path, "benchmark/programs/make_parts.cpp", "support/parts.cpp", "support/shapes.cpp"):
            output_of(self.build.program("make_parts"), path.parent)


def is_stale(path: Path, *sources: str) -> bool:
    return not path.exists() or any(path.stat().st_mtime < (ROOT / "test" / source).stat().st_mtime for source in sources)
