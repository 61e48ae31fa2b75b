# SPDX-License-Identifier: GPL-3.0-or-later
import re
import typing

import numpy as np
import pytest

import whittle
from whittle import _keywords

pytestmark = pytest.mark.filterwarnings("ignore::whittle.WhittleWarning")


def flags(keywords):
    for name, value in keywords.items():
        flag = name.replace("_", "-")
        if isinstance(value, bool):
            yield "--" + ("" if value else "no-") + flag
        else:
            yield f"--{flag}={','.join(map(str, value)) if isinstance(value, list) else value}"


@pytest.mark.parametrize("name, keywords", [
    ("a.ply", dict(faces=600)),
    ("a.ply", dict(ratio="20%", effort="fast", color_weight=0.5, ascii=True)),
    ("a.stl", dict(error="0.5%", fit=False)),
    ("a.glb", dict(faces=900, compress="meshopt", unit="mm", up="z")),
    ("a.glb", dict(faces=500, bake=True, texture_size=128, texture_format="jpeg")),
    ("a.glb", dict(faces=500, texture_format="webp")),
    ("a.off", dict(faces=800, method="gh97", plain=True)),
    ("a.off", dict(method="vertex-clustering", cell_size="3%", representative="weighted"))])
def test_simplify_writes_what_the_program_does(knot_file, program, tmp_path, name, keywords):
    told = program("simplify", knot_file, tmp_path / name, *flags(keywords))
    expected = (tmp_path / name).read_bytes()
    (tmp_path / name).unlink()
    report = whittle.simplify(knot_file, output=tmp_path / name, **keywords).report
    assert (tmp_path / name).read_bytes() == expected
    assert (report.faces_out, report.certified_error) == (told["faces_out"], told.get("certified_error"))


def test_so_do_arrays(knot_file, knot, program, tmp_path):
    program("simplify", knot_file, tmp_path / "a.ply", "--faces", 600)
    expected = whittle.read(tmp_path / "a.ply")
    result = whittle.simplify(knot.vertices, knot.triangles, attributes=knot.attributes, faces=600)
    assert np.array_equal(result.vertices, expected.vertices) and np.array_equal(result.triangles, expected.triangles)
    assert np.allclose(result.attributes["color"], expected.attributes["color"], atol=1 / 255)


@pytest.mark.parametrize("single_file", [False, True])
def test_so_does_lods(knot_file, program, tmp_path, single_file):
    keywords = dict(ratios=[1, "30%", 0.1], compress="meshopt", **({"single_file": True} if single_file else {}))
    for folder in "ab":
        (tmp_path / folder).mkdir()
    told = program("lods", knot_file, tmp_path / "a" / "k.glb", *flags(keywords))
    levels = whittle.lods(knot_file, output=tmp_path / "b" / "k.glb", **keywords)
    first, second = ({path.name: path.read_bytes() for path in (tmp_path / folder).iterdir()} for folder in "ab")
    assert first == second and len(first) == (1 if single_file else 3)
    assert [(len(level.triangles), level.max_units) for level in levels] == [(x["faces"], x["max_units"]) for x in told["levels"]]


def test_so_do_defeature_and_cad_on_step(bracket_file, program, tmp_path):
    told = program("defeature", bracket_file, tmp_path / "a.stl", "--size", 10, "--only", "holes")
    result = whittle.defeature(bracket_file, size=10, only=["holes"], output=tmp_path / "b.stl")
    assert (tmp_path / "a.stl").read_bytes() == (tmp_path / "b.stl").read_bytes()
    assert [(f.id, f.kind, f.removed) for f in result.features] == [(f["id"], f["kind"], f["removed"]) for f in told["features"]]
    assert [f.bore.diameter for f in result.features if f.removed] == pytest.approx([5, 5])
    program("simplify", bracket_file, tmp_path / "a.glb", "--cad", "--error", 0.2)
    expected = (tmp_path / "a.glb").read_bytes()
    whittle.simplify(bracket_file, cad=True, error=0.2, output=tmp_path / "a.glb")
    assert (tmp_path / "a.glb").read_bytes() == expected


def test_so_does_compare(knot_file, knot, program, tmp_path):
    result = whittle.simplify(knot, faces=600, output=tmp_path / "a.ply")
    told = program("compare", knot_file, tmp_path / "a.ply", "--samples", 5000)
    found = whittle.compare(knot_file, tmp_path / "a.ply", samples=5000)
    assert (found.rms, found.max_units, found.color_rms) == (told["rms"], told["max_units"], told["color_rms"])
    assert whittle.compare(knot, (result.vertices, result.triangles), samples=5000).rms == found.rms


@pytest.mark.parametrize("command, typed, others", [
    ("simplify", _keywords.SimplifyKeywords, {"map", "memory", "scratch", "explain"}),
    ("lods", _keywords.LodsKeywords, {"format", "picture", "view", "map", "explain"}),
    ("defeature", _keywords.DefeatureKeywords, {"list", "picture", "view", "colored",
                                                *_keywords.SimplifyKeywords.__annotations__})])
def test_keywords_follow_the_flags(program, terrain, command, typed, others):
    named = {flag.replace("-", "_") for flag in re.findall(r"^ {2,10}--(?:no-)?([a-z-]+)", program(command, "--help"), re.M)}
    assert len(named) > 20 and named - others - {"json"} <= set(typing.get_type_hints(typed))
    target = {"simplify": {"ratio": 1}, "lods": {"ratios": [1]}, "defeature": {"size": 0}}[command]
    assert getattr(whittle, command)(*terrain(3), **{**dict.fromkeys(typed.__annotations__), **target})


def test_arrays_are_written_with_their_attributes(terrain, tmp_path):
    vertices, triangles = terrain(5)
    attributes = {"heat": vertices[:, 2], "part": np.arange(25), "color": np.full((25, 3), 51, "u1")}
    whittle.write(tmp_path / "é.ply", vertices, triangles, attributes=attributes)
    scene = whittle.read(str(tmp_path / "é.ply"))
    assert np.array_equal(scene.vertices, vertices) and np.array_equal(scene.triangles, triangles)
    assert np.array_equal(scene.attributes["heat"], attributes["heat"])
    assert np.array_equal(scene.attributes["part"], attributes["part"])
    assert np.allclose(scene.attributes["color"], 0.2)
    with pytest.raises(ValueError, match="read-only"):
        scene.vertices[0] = 0
    with pytest.warns(whittle.WhittleWarning, match="heat") as caught:
        whittle.write(tmp_path / "a.stl", scene)
    assert caught[0].filename == __file__


def test_a_file_that_rounds_a_certified_result_says_so(terrain, tmp_path, recwarn):
    result = whittle.simplify(*terrain(), error=0.01)
    whittle.write(tmp_path / "a.ply", result)
    assert not recwarn
    with pytest.warns(whittle.WhittleWarning, match="does not count this file's rounding"):
        whittle.write(tmp_path / "a.stl", result)


def test_bad_files_raise_the_usual_errors(knot, tmp_path):
    with pytest.raises(FileNotFoundError):
        whittle.read(tmp_path / "absent.ply")
    (tmp_path / "bad.obj").write_bytes(b"v 0 0 \xff\n")
    with pytest.raises(ValueError, match="bad.obj.*1"):
        whittle.simplify(tmp_path / "bad.obj", faces=5)
    with pytest.raises(OSError, match="absent"):
        whittle.write(tmp_path / "absent" / "a.ply", knot)
    with pytest.raises(ValueError, match="extension"):
        whittle.write(tmp_path / "a.doc", knot)
    assert [path.name for path in tmp_path.iterdir()] == ["bad.obj"]


def test_a_tileset_is_the_same_from_a_folder_of_blocks_and_from_memory(tmp_path):
    grid = np.stack(np.meshgrid(np.arange(30.0), np.arange(30.0)), axis=-1).reshape(-1, 2)
    corner = np.arange(900).reshape(30, 30)[:-1, :-1].reshape(-1, 1)
    mesh = np.column_stack([grid, np.sin(grid[:, 0])]), np.vstack([corner + [0, 1, 31], corner + [0, 31, 30]])
    (tmp_path / "blocks").mkdir()
    whittle.write(tmp_path / "blocks" / "a.ply", mesh)
    shares = []
    options = {"tile_faces": 500, "origin": (47.4, 8.5, 400), "up": "z", "compress": "meshopt"}
    report = whittle.tileset(tmp_path / "blocks", tmp_path / "a", memory="1G", scratch=tmp_path, progress=shares.append, **options)
    assert (report.faces, report.leaves, report.tiles, report.cancelled) == (1682, 4, 5, False)
    assert shares == sorted(shares) and shares[-1] == 1
    whittle.tileset(mesh, tmp_path / "b", memory=2**30, **options)
    assert (tmp_path / "a" / "tileset.json").read_text() == (tmp_path / "b" / "tileset.json").read_text()
    with pytest.raises(OSError, match="holds no tileset"):
        whittle.tileset(mesh, tmp_path / "blocks")
    with pytest.raises(TypeError, match="three numbers"):
        whittle.tileset(mesh, tmp_path / "c", origin="1,2")
