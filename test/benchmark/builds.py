"""Builds Whittle, the benchmark's own programs, and the peers' driver."""
import os
import re
import shutil
import sys
from dataclasses import dataclass
from pathlib import Path

from shell import ROOT, Failure, Missing, output_of, show

FOLDER = ROOT / "build-benchmark"
CONDA_PEERS = ("cgal-cpp=6.2.1", "meshoptimizer=1.0.1")


@dataclass
class Build:
    """A configured build folder of Whittle."""
    folder: Path

    @property
    def whittle(self) -> Path:
        return self.folder / "whittle"

    def program(self, name: str) -> Path:
        """One of programs/, which is not built where a library that it needs is absent."""
        path = self.folder / "test/benchmark" / name
        if not path.exists():
            raise Missing(f"the program {name}")
        return path

    def setting(self, name: str) -> str:
        found = re.search(rf"^{name}:\w+=(.*)$", (self.folder / "CMakeCache.txt").read_text(), re.MULTILINE)
        return found[1] if found else ""

    def has(self, name: str) -> bool:
        return self.setting(name).upper() not in ("", "0", "OFF", "NO", "FALSE")


def configure(source: Path, folder: Path, *settings: str) -> None:
    if not (folder / "build.ninja").exists():
        output_of("cmake", "-S", source, "-B", folder, "-G", "Ninja", "-DCMAKE_BUILD_TYPE=Release", *settings)


def compile_target(folder: Path, target: str) -> None:
    show("cmake", "--build", folder, "--parallel", len(os.sched_getaffinity(0)), "--target", target)


def whittle(existing: Path | None) -> Build:
    build = Build((existing or FOLDER / "whittle").resolve())
    if existing is None:
        configure(ROOT, build.folder, "-DBUILD_TESTING=ON", "-DWHITTLE_MPI=ON", "-DWHITTLE_PYTHON=ON",
                  f"-DPython_EXECUTABLE={sys.executable}")
    elif not (build.folder / "CMakeCache.txt").exists() or not build.has("BUILD_TESTING"):
        raise Failure(f"{existing} must be configured with -DBUILD_TESTING=ON.")
    if build.setting("CMAKE_BUILD_TYPE") != "Release" or build.has("WHITTLE_ASSERTIONS") or build.has("WHITTLE_SANITIZERS"):
        raise Failure(f"{build.folder} must be a Release build, without assertions or sanitizers.")
    compile_target(build.folder, "benchmark_programs")
    return build


def peers(from_system: bool) -> Path:
    """The driver, on conda-forge's CGAL and meshoptimizer where they can be had, since Debian's are older."""
    if from_system or not shutil.which("micromamba"):
        print("The peers are the system's. With micromamba, they can be conda-forge's newer ones.", file=sys.stderr)
        folder = FOLDER / "peers-system"
        configure(ROOT / "test/benchmark/peers", folder)
    else:
        folder = FOLDER / "-".join(("peers", *CONDA_PEERS)).replace("=", "-")
        prefix = folder / "conda"
        if not (folder / "build.ninja").exists():
            show("micromamba", "create", "--yes", "--quiet", "--prefix", prefix, "--override-channels",
                 "--channel", "conda-forge", *CONDA_PEERS)
        configure(ROOT / "test/benchmark/peers", folder, f"-DCMAKE_PREFIX_PATH={prefix}")
    compile_target(folder, "peers")
    return folder / "peers"
