# SPDX-License-Identifier: GPL-3.0-or-later
import json
import os
import pathlib
import subprocess

import numpy as np
import pytest

import whittle

DATA = pathlib.Path(__file__).resolve().parents[2] / "examples" / "data"


@pytest.fixture(scope="session")
def knot_file():
    return DATA / "knot.ply"


@pytest.fixture(scope="session")
def bracket_file():
    if not pathlib.Path(whittle.__file__).with_name("whittle-step").exists():
        pytest.skip("built without OpenCASCADE")
    return DATA / "bracket.step"


@pytest.fixture(scope="session")
def knot(knot_file):
    return whittle.read(knot_file)


@pytest.fixture(scope="session")
def terrain():
    """Makes the vertices and triangles of a wavy unit square."""
    def make(side=40):
        x, y = (a.ravel() for a in np.meshgrid(*2 * [np.linspace(0, 1, side)]))
        first = (np.arange(side - 1) + side * np.arange(side - 1)[:, None]).reshape(-1, 1)
        triangles = np.concatenate([first + [0, 1, side + 1], first + [0, side + 1, side]])
        return np.stack([x, y, 0.1 * np.sin(7 * x) * np.cos(5 * y)], axis=1), triangles
    return make


@pytest.fixture(scope="session")
def program():
    """Runs the command line, and gives its JSON, or for --help its text."""
    def run(*words):
        text = subprocess.run([os.environ["WHITTLE_PROGRAM"], *map(str, words), "--json"], check=True, capture_output=True).stdout
        return text.decode() if "--help" in words else json.loads(text)
    return run
