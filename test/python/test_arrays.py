# SPDX-License-Identifier: GPL-3.0-or-later
import pickle

import numpy as np
import pytest

import whittle


def unaligned(array):
    packed = np.zeros(len(array), [("flag", "u1"), ("row", array.dtype, 3)])
    packed["row"] = array
    return packed["row"]


def read_only(array):
    return np.frombuffer(array.tobytes(), array.dtype).reshape(array.shape)


LAYOUTS = [np.asfortranarray, np.ndarray.tolist, unaligned, read_only, lambda a: np.repeat(a, 2, axis=1)[:, ::2],
           lambda a: a[::-1].copy()[::-1], lambda a: a.astype(a.dtype.newbyteorder())]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_layout_does_not_matter(terrain, layout):
    vertices, triangles = terrain()
    expected = whittle.simplify(vertices, triangles, faces=200)
    result = whittle.simplify(layout(vertices), layout(triangles), faces=200)
    assert 198 <= len(result.triangles) <= 200
    assert np.array_equal(result.vertices, expected.vertices) and np.array_equal(result.triangles, expected.triangles)


@pytest.mark.parametrize("dtype", ["i2", "u2", "i4", "u4", "u8", "f8"])
def test_nor_does_the_type_of_the_indices(terrain, dtype):
    vertices, triangles = terrain()
    assert np.array_equal(whittle.simplify(vertices, triangles.astype(dtype), faces=np.int16(200)).triangles,
                          whittle.simplify(vertices, triangles, faces=200).triangles)


@pytest.mark.parametrize("given, returned", [("f2", "f4"), ("f4", "f4"), ("f8", "f8"), ("i4", "f8")])
def test_positions_keep_their_precision(terrain, given, returned):
    vertices, triangles = terrain()
    assert whittle.simplify((1000 * vertices).astype(given), triangles, ratio="10%").vertices.dtype == returned


def test_the_input_stays_and_the_result_is_its_own(terrain):
    vertices, triangles = terrain()
    result = whittle.simplify(vertices, triangles, ratio=1)
    result.vertices[:] *= 2
    assert np.array_equal(vertices, terrain()[0])
    assert whittle.simplify(result, faces=100).vertices.max() == pytest.approx(2, abs=0.05)
    assert np.array_equal(pickle.loads(pickle.dumps(result)).vertices, 2 * vertices)


def test_attributes_come_back_in_their_own_types_and_shapes(terrain):
    vertices, triangles = terrain()
    x = vertices[:, 0]
    attributes = {"heat": (3 * x).astype("f4"), "stress": x[:, None, None] * np.ones((3, 3)), "part": np.where(x < 0.5, -7, 2**40),
                  "wet": x < 0.5, "colors": np.rint(255 * vertices[:, [0, 1, 1]]).astype("u1"), "uv": vertices[:, :2],
                  "normals": np.tile([0.0, 0.6, 0.8], (len(x), 1))}
    result = whittle.simplify(vertices, triangles, attributes=attributes, faces=300)
    for name, array in attributes.items():
        assert result.attributes[name].dtype == array.dtype
        assert result.attributes[name].shape == (len(result.vertices), *array.shape[1:])
    new_x = result.vertices[:, 0]
    assert np.allclose(result.attributes["heat"], 3 * new_x, atol=0.03)
    assert np.allclose(result.attributes["stress"][:, 2, 1], new_x, atol=0.01)
    assert np.allclose(result.attributes["colors"][:, 0], 255 * new_x, atol=4)
    assert np.allclose(result.attributes["uv"], result.vertices[:, :2], atol=0.01)
    assert np.allclose(result.attributes["normals"], [0, 0.6, 0.8], atol=1e-6)
    assert set(result.attributes["part"]) == {-7, 2**40}
    assert result.attributes["wet"][new_x < 0.3].all() and not result.attributes["wet"][new_x > 0.7].any()


def test_a_kind_overrules_the_name_and_the_type(terrain):
    vertices, triangles = terrain()
    steps = np.rint(10 * vertices[:, 0])
    result = whittle.simplify(vertices, triangles, attributes={"normal": steps}, kinds={"normal": "label"}, faces=100)
    assert set(result.attributes["normal"]) <= set(steps)


def test_faces_keep_their_groups_and_rows(terrain):
    vertices, triangles = terrain(41)
    right = vertices[triangles].mean(axis=1)[:, 0] > 0.5
    result = whittle.simplify(vertices, triangles, face_groups=5 * right, face_attributes={"right": right}, faces=200)
    assert np.array_equal(result.face_groups, 5 * (result.vertices[result.triangles].mean(axis=1)[:, 0] > 0.5))
    assert np.array_equal(result.face_attributes["right"], result.face_groups == 5)


def test_constraints_are_indices_or_masks(terrain):
    vertices, triangles = terrain()
    locked = np.arange(len(vertices)) % 97 == 0
    result = whittle.simplify(vertices, triangles, faces=200, locked_vertices=locked, constrained_edges=[(500, 501)])
    assert {tuple(p) for p in vertices[[500, 501, *np.flatnonzero(locked)]]} <= {tuple(p) for p in result.vertices}
    left = vertices[triangles].max(axis=1)[:, 0] < 0.5
    result = whittle.simplify(vertices, triangles, ratio=0.7, region=np.flatnonzero(left))
    assert len(result.triangles) <= 0.7 * len(triangles)
    assert {tuple(p) for p in vertices[triangles[~left].ravel()]} <= {tuple(p) for p in result.vertices}


@pytest.mark.filterwarnings("ignore:removed 1 vertices")
def test_maps_carry_fields_both_ways(terrain):
    vertices, triangles = terrain()
    vertices = np.vstack([vertices, [[9, 9, 9]]])
    assert whittle.simplify(vertices, triangles, faces=400).maps is None
    result = whittle.simplify(vertices, triangles, error=0.002, maps=True)
    forth, back = result.maps
    assert np.array_equal(forth.vertices[:-1], result.triangles[forth.faces[:-1]])
    assert np.linalg.norm(back.carry(vertices) - result.vertices, axis=1).max() <= 0.002
    carried = forth.carry(result.vertices, missing=np.nan)
    assert np.linalg.norm(carried - vertices, axis=1)[:-1].max() <= 0.002
    assert forth.faces[-1] == -1 and np.isnan(carried[-1]).all()
    assert set(back.carry(10 * (np.arange(len(vertices)) % 2))) == {0, 10}
    with pytest.raises(ValueError, match="refers to row"):
        back.carry(np.zeros(5))


@pytest.mark.parametrize("change, error, message", [
    (dict(vertices=np.zeros((4, 2))), ValueError, r"vertices must have the shape \(n, 3\)"),
    (dict(vertices=np.zeros((4, 3), complex)), TypeError, "real numbers"),
    (dict(vertices=np.full((4, 3), np.nan)), ValueError, "vertex 0"),
    (dict(vertices=np.ma.masked_all((4, 3))), ValueError, "masked"),
    (dict(triangles=[[0, 1, 2, 3]]), ValueError, "triangles must have the shape"),
    (dict(triangles=[[0, 1, 2], [0, 1, -1]]), ValueError, "face 1: the index -1"),
    (dict(triangles=[[0, 1, 2**32]]), ValueError, "face 0: the index 4294967296"),
    (dict(triangles=[[0, 1, 4]]), ValueError, "face 0: vertex index 4"),
    (dict(triangles=[[0, 1, 2.5]]), ValueError, "whole numbers"),
    (dict(triangles=None), TypeError, "expected vertices and triangles"),
    (dict(attributes={"heat": [1.0]}), ValueError, "'heat' has the shape"),
    (dict(attributes={"heat": np.zeros((4, 0))}), ValueError, "width of 0"),
    (dict(attributes={"color": np.full((4, 3), 255.0)}), ValueError, "between 0 and 1"),
    (dict(attributes={"id": np.full(4, 2**60)}), ValueError, "lose digits"),
    (dict(attributes={"heat": np.zeros(4)}, kinds={"heat": "warm"}), ValueError, "'label', not 'warm'"),
    (dict(kinds={"heat": "label"}), ValueError, "no attribute"),
    (dict(face_groups=[0]), ValueError, "1 face groups for 2 faces"),
    (dict(locked_vertices=[True]), ValueError, "mask of 1"),
    (dict(locked_vertices=[4]), ValueError, "4"),
    (dict(faces=None), ValueError, "no target"),
    (dict(faces=0), ValueError, "faces takes a number of at least 1"),
    (dict(faces=-5), ValueError, "faces takes no negative"),
    (dict(faces=1.5), TypeError, "faces takes a whole number"),
    (dict(error="1 mm"), ValueError, "error takes a number"),
    (dict(error=-1), ValueError, "not negative"),
    (dict(effort="quick"), ValueError, "'fast', 'balanced', 'best'"),
    (dict(cad="no"), TypeError, "True or False"),
    (dict(method="spbm", enclose=True), ValueError, "spbm"),
    (dict(compress="draco"), ValueError, "need an output"),
    (dict(progress=3), TypeError, "progress takes a function"),
    (dict(face=5), TypeError, "unexpected keyword argument 'face'")])
def test_bad_input_gets_a_clear_error(terrain, change, error, message):
    vertices, triangles = terrain(2)
    with pytest.raises(error, match=message):
        whittle.simplify(**{"vertices": vertices, "triangles": triangles, "faces": 1, **change})


def test_an_empty_mesh_stays_empty():
    result = whittle.simplify([], [], faces=5)
    assert result.vertices.shape == result.triangles.shape == (0, 3)


def test_levels_map_to_each_other_as_sparse_matrices(terrain):
    pytest.importorskip("scipy")
    vertices, triangles = terrain(30)
    previous = vertices
    for level in whittle.lods(vertices, triangles, faces=[600, 150], maps=True):
        down, up = level.maps_from_previous.result_on_input.matrix(), level.maps_from_previous.input_on_result.matrix()
        assert down.shape == up.shape[::-1] == (len(level.vertices), len(previous))
        assert np.allclose(down.sum(axis=1), 1)
        assert np.allclose(up @ level.vertices, previous, atol=2 * level.max_units)
        assert np.allclose(level.maps.result_on_input.matrix() @ vertices, level.maps.result_on_input.carry(vertices))
        previous = level.vertices


def test_the_report_has_the_plan_and_its_stages(terrain):
    report = whittle.simplify(*terrain(), faces=50, effort="fast").report
    assert [stage.name for stage in report.stages] == ["repair", "collapse", "restore"]
    assert "at most 50 faces" in report.plan[0]
