# SPDX-License-Identifier: GPL-3.0-or-later
"""The jobs."""

from __future__ import annotations

import os
import warnings
from typing import TYPE_CHECKING, Any, Iterable, Mapping, Union

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import RawMesh, indices, selection
from ._keywords import (ArrayKeywords, DefeatureKeywords, Length, LodsKeywords, Path, SimplifyKeywords, TilesetKeywords,
                        WriteKeywords)
from ._models import Mesh, Scene, drawn_mesh, raw_mesh
from ._results import (AttributeChange, Bore, Certificate, Comparison, Feature, Level, Map, Maps, Report, Result, SolidCheck, Stage,
                       TilesetReport)

if TYPE_CHECKING:
    from typing_extensions import Unpack

Model = Union[Mesh, Scene, Result, Path, tuple[ArrayLike, ArrayLike]]


class WhittleWarning(UserWarning):
    """Something was repaired or dropped, or a target was missed."""


def _warn(sentences: Iterable[str]) -> None:
    for sentence in sentences:
        warnings.warn(sentence, WhittleWarning, stacklevel=3)


def _report(fields: Mapping[str, Any]) -> Report:
    typed: dict[str, Any] = {"stages": [Stage(*stage) for stage in fields["stages"]]}
    if (own := fields["certificate"]) is not None:
        errors: dict[str, Any] = {"attribute_errors": [AttributeChange(*error) for error in own["attribute_errors"]]}
        typed["certificate"] = Certificate(**{**own, **errors})
    if fields["solid_check"] is not None:
        typed["solid_check"] = SolidCheck(*fields["solid_check"])
    return Report(**{**fields, **typed})


def _maps(raw: Any) -> Maps | None:
    if raw is None:
        return None
    faces = [np.asarray(own[0]).ravel() for own in raw]
    # Each map lies on the mesh that the other has a row for each vertex of.
    return Maps(*(Map(own, np.asarray(corners).astype(np.int64), np.asarray(weights), len(other))
                  for own, other, (_, corners, weights) in zip(faces, reversed(faces), raw)))


def _readable(path: Path) -> bytes:
    if os.path.isdir(path):
        return os.fsencode(path)
    # Python's own error says why a file cannot be opened.
    with open(os.fspath(path), "rb"):
        return os.fsencode(path)


class _Input:
    """A call's arguments, as the compiled module takes them."""

    def __init__(self, model: Model | ArrayLike, triangles: ArrayLike | None, given: Mapping[str, Any]) -> None:
        self.keywords = {name: value for name, value in given.items() if name not in ArrayKeywords.__annotations__}
        arrays = {name: value for name, value in given.items() if name not in self.keywords and value is not None}
        found: Any = model.model if isinstance(model, Result) else model
        is_whole = isinstance(found, (Mesh, Scene, str, os.PathLike))
        if is_whole and (triangles is not None or arrays):
            raise TypeError("triangles and attributes go with an array of vertices, and options are given by keyword")
        if triangles is not None:
            found = Mesh(found, triangles, **arrays)
        elif isinstance(found, tuple) and len(found) == 2:
            found = Mesh(*found, **arrays)
        elif not is_whole:
            raise TypeError(f"expected vertices and triangles, a Mesh, a Scene, a Result or a path, not {type(found).__name__}")
        self.mesh: Mesh | None = found if isinstance(found, Mesh) else None
        self.source: _core.Scene | RawMesh | bytes = (
            raw_mesh(found) if isinstance(found, Mesh) else found._compiled if isinstance(found, Scene) else _readable(found))

        for name, rows in (("locked_vertices", "vertices"), ("region", "triangles")):
            if self.keywords.get(name) is not None:
                count = len(getattr(found, rows)) if isinstance(found, (Mesh, Scene)) else None
                self.keywords[name] = selection(self.keywords[name], name, count)
        for name in ("constrained_edges", "feature_edges"):
            if self.keywords.get(name) is not None:
                self.keywords[name] = indices(self.keywords[name], name, 2)

    def model_of(self, scene: _core.Scene) -> Mesh | Scene:
        return Scene(scene) if self.mesh is None or self.keywords.get("bake") else drawn_mesh(scene, self.mesh)


def read(path: Path, *, tessellation: Length | None = None, fuse: bool = False, time: float | None = None,
         animation: int = 0) -> Scene:
    """Reads OBJ, OFF, PLY, STL, 3MF, glTF, GLB or STEP, as the extension says.

    Args:
        tessellation: How far the triangles of a STEP file may lie from its faces; by default 0.02%.
        fuse: Unite the solids of a STEP file.
        time, animation: Pose a glTF at this many seconds of that animation.
    """
    scene, sentences = _core.read(
        _readable(path), {"tessellation": tessellation, "fuse": fuse, "time": time, "animation": animation})
    _warn(sentences)
    return Scene(scene)


def write(path: Path, vertices: Model | ArrayLike, triangles: ArrayLike | None = None, **options: Unpack[WriteKeywords]) -> None:
    """Writes arrays, a `Mesh`, a `Scene` or a `Result` in the format that the extension names, whole or not at all.

    Args:
        ascii: Write PLY or STL as text.
        compress: "none", "meshopt" or "draco", for glTF. By default, as the scene's own file was.
        unit, up: What the coordinates are in, so that glTF gets metres with y up.
    """
    given = _Input(vertices, triangles, options)
    is_certified = isinstance(vertices, Result) and vertices.report.certified_error is not None
    _warn(_core.write(given.source, os.fsencode(path), is_certified, given.keywords))


def simplify(vertices: Model | ArrayLike, triangles: ArrayLike | None = None, **options: Unpack[SimplifyKeywords]) -> Result:
    """Reduces a mesh to fewer faces. It takes `vertices` and `triangles`, or a `Mesh`, a `Scene`, a `Result` or a path.

    Any flag of ``whittle simplify --help`` that steers the method is a keyword. These are the common ones, and Python's own.

    Args:
        faces, ratio: At most this many faces, or this share of them.
        error: No point moves farther than this, certified. With a count too, it stops at whichever comes first.
        effort: "fast", "balanced" or "best".
        attributes, kinds, face_attributes, face_groups: As for a `Mesh`.
        locked_vertices: Indices, or a mask, of vertices that stay exactly.
        region: The same, of the only faces that may change.
        constrained_edges, feature_edges: Pairs of vertices: edges that stay exactly, and curves that only shorten.
        maps: Also return where each vertex of the input lies on the result, and back.
        output: Write this file too. Guarantees then count its rounding.
        progress: Called with the share that is done. If it returns False, the mesh comes back unreduced, as "cancelled".
    """
    given = _Input(vertices, triangles, options)
    scene, report, maps = _core.simplify(given.source, given.keywords)
    _warn(report["warnings"])
    return Result(given.model_of(scene), _report(report), _maps(maps))


def defeature(vertices: Model | ArrayLike, triangles: ArrayLike | None = None, **options: Unpack[DefeatureKeywords]) -> Result:
    """Removes holes, bumps, cavities and blends by size, and lists them in the result's ``features``.

    The input, ``output`` and ``progress`` are as for `simplify`, and the other keywords as in ``whittle defeature --help``.

    Args:
        size: Features of a smaller diameter go.
        blends: Fillets of a smaller radius and chamfers of a smaller width go.
        only: The kinds that go, of "holes", "bumps" and "cavities".
        keep, remove: The ids of features that stay, or go, whatever their size.
    """
    given = _Input(vertices, triangles, options)
    scene, report, features = _core.defeature(given.source, given.keywords)
    _warn(report["warnings"])
    for fields in features:
        fields["bore"] = fields["bore"] and Bore(*fields["bore"])
    return Result(given.model_of(scene), _report(report), features=[Feature(**fields) for fields in features])


def lods(vertices: Model | ArrayLike, triangles: ArrayLike | None = None, **options: Unpack[LodsKeywords]) -> list[Level]:
    """Makes levels of detail, each from the original. The list is empty if ``progress`` cancels.

    The input and the method are as for `simplify`.

    Args:
        ratios, faces, densities: The size of each level. By default 100%, 40%, 15% and 5% of the faces.
        errors: A certified error for each level, alone or with its size.
        maps: Also map each level to the original, and to the level before it.
        output: Write the levels under this name, with _lod0, _lod1 and so on.
        single_file: Write them as one glTF or GLB with MSFT_lod instead.
    """
    given = _Input(vertices, triangles, options)
    levels, sentences = _core.lods(given.source, given.keywords)
    _warn(sentences)
    return [Level(given.model_of(scene), _report(report), _maps(maps), [], *figures, maps_from_previous=_maps(steps))
            for scene, report, maps, steps, figures in levels]


def tileset(model: Model, folder: Path, **options: Unpack[TilesetKeywords]) -> TilesetReport:
    """Writes a model as 3D Tiles into a folder that is new, is empty, or holds a tileset.

    The model is a `Mesh`, a `Scene`, a `Result`, ``(vertices, triangles)``, or the path of a file or of a folder of blocks.
    One that is given by its path may be larger than memory.

    Args:
        tile_faces: The most faces of a tile; by default 40,000.
        origin: The latitude, longitude and height of the model's zero, which puts it on the globe.
        memory: The bytes to stay under, as a number or as in "1G".
        progress: Called with the share that is done. If it returns False, nothing is written.
    """
    given = _Input(model, None, options)
    fields = _core.tileset(given.source, os.fsencode(folder), given.keywords)
    _warn(fields["warnings"])
    return TilesetReport(**fields)


def compare(original: Model, other: Model, *, samples: int = 200_000, images: bool = False, time: float | None = None,
            animation: int = 0, threads: int | None = None) -> Comparison:
    """Measures how far two models are apart. Each is a `Mesh`, a `Scene`, a `Result`, a path or ``(vertices, triangles)``.

    Args:
        samples: The points on each surface.
        images: Also compare renderings from 24 sides.
        time, animation: Pose two glTF files at this many seconds of that animation.
    """
    fields, sentences = _core.compare(
        _Input(original, None, {}).source, _Input(other, None, {}).source,
        {"samples": samples, "images": images, "time": time, "animation": animation, "threads": threads})
    _warn(sentences)
    return Comparison(**fields)
