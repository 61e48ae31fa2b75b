# SPDX-License-Identifier: GPL-3.0-or-later
import inspect
import json
import pathlib

import pytest

import whittle

RELEASED = json.loads((pathlib.Path(__file__).resolve().parents[1] / "released" / "python_41a5042.json").read_text())


def parameters(call):
    return list(inspect.signature(call).parameters)


@pytest.mark.parametrize("name", RELEASED["calls"])
def test_arguments_keep_their_names_and_places(name):
    positional = RELEASED["calls"][name]["positional"]
    assert parameters(getattr(whittle, name))[:len(positional)] == positional


@pytest.mark.parametrize("name", ["read", "compare"])
def test_named_keywords_are_still_offered(name):
    assert set(RELEASED["calls"][name]["keywords"]) <= set(parameters(getattr(whittle, name)))


@pytest.mark.parametrize("name, target", [("simplify", {"ratio": 1}), ("lods", {"ratios": [1]}), ("defeature", {"size": 0})])
def test_a_job_takes_every_keyword(terrain, name, target):
    assert getattr(whittle, name)(*terrain(3), **{**dict.fromkeys(RELEASED["calls"][name]["keywords"]), **target})


def test_write_takes_every_keyword(terrain, tmp_path):
    whittle.write(tmp_path / "a.ply", *terrain(3), **dict.fromkeys(RELEASED["calls"]["write"]["keywords"]))
    assert len(whittle.read(tmp_path / "a.ply").triangles) == 8


@pytest.mark.parametrize("name", RELEASED["fields"])
def test_results_keep_their_fields_in_order(name):
    fields = RELEASED["fields"][name]
    assert parameters(getattr(whittle, name))[:len(fields)] == fields
