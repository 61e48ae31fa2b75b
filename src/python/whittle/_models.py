# SPDX-License-Identifier: GPL-3.0-or-later
"""The two things that can be simplified: plain arrays, and all that a file holds."""

from __future__ import annotations

from abc import ABC, abstractmethod
from functools import cached_property
from typing import Mapping, cast

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array, Kind, RawAttribute, RawMesh, attribute_array, indices, numbers, raw_attributes, reals


class Mesh:
    """A triangle mesh as arrays, which need not be manifold. A vertex on a seam appears once for each set of values.

    Args:
        vertices: Positions, of shape (n, 3). Results of float32 positions are float32, and are certified as such.
        triangles: Indices, of shape (m, 3).
        attributes: Arrays with a row for each vertex. Results have the same types, and rows of the same shapes.
        kinds: What attributes mean. Otherwise the names ``color``, ``normal``, ``uv`` or ``texcoord``, ``tangent``,
            ``joints`` and ``weights`` say so. Other floats are interpolated, and integers are labels, never averaged.
        face_attributes: Arrays with a row for each face.
        face_groups: A material or other number for each face, counted from 0. Borders between groups are kept.
    """

    def __init__(self, vertices: ArrayLike, triangles: ArrayLike, attributes: Mapping[str, ArrayLike] | None = None, *,
                 kinds: Mapping[str, Kind] | None = None, face_attributes: Mapping[str, ArrayLike] | None = None,
                 face_groups: ArrayLike | None = None) -> None:
        def arrays(given: Mapping[str, ArrayLike] | None) -> dict[str, Array]:
            return {name: numbers(values, f"attribute {name!r}") for name, values in dict({} if given is None else given).items()}

        self.vertices: Array = numbers(vertices, "vertices", 3)
        self.triangles: Array = numbers(triangles, "triangles", 3)
        self.attributes: dict[str, Array] = arrays(attributes)
        self.face_attributes: dict[str, Array] = arrays(face_attributes)
        self.face_groups: Array | None = None if face_groups is None else numbers(face_groups, "face_groups", 1)
        self.kinds: dict[str, Kind] = dict(kinds or {})
        for name in self.kinds.keys() - self.attributes.keys() - self.face_attributes.keys():
            raise ValueError(f"kinds names {name!r}, which is no attribute")

    def __repr__(self) -> str:
        return f"<whittle.Mesh of {len(self.vertices)} vertices, {len(self.triangles)} faces, attributes {list(self.attributes)}>"


def raw_mesh(mesh: Mesh) -> RawMesh:
    vertices = reals(numbers(mesh.vertices, "vertices", 3))
    triangles = indices(mesh.triangles, "triangles", 3)
    return RawMesh(vertices, triangles, raw_attributes(mesh.attributes, mesh.kinds, len(vertices)),
                   raw_attributes(mesh.face_attributes, mesh.kinds, len(triangles)),
                   indices([] if mesh.face_groups is None else mesh.face_groups, "face_groups", 1))


def drawn_mesh(scene: _core.Scene, like: Mesh | None = None) -> Mesh:
    vertices, triangles, attributes, face_attributes, groups, position_type = scene.mesh()
    mesh = Mesh(np.asarray(vertices).astype(position_type, copy=False), np.asarray(triangles).astype(np.int64))
    if np.asarray(groups).size > 0:
        mesh.face_groups = np.asarray(groups).astype(np.int64).ravel()
    for raws, arrays, originals in ((face_attributes, mesh.face_attributes, like.face_attributes if like else {}),
                                    (attributes, mesh.attributes, like.attributes if like else {})):
        for raw in map(RawAttribute._make, raws):
            arrays[raw.name] = attribute_array(raw, originals.get(raw.name))
            mesh.kinds[raw.name] = cast(Kind, raw.kind)
    return mesh


class HasArrays(ABC):
    @property
    @abstractmethod
    def mesh(self) -> Mesh:
        """All of the arrays."""

    @property
    def vertices(self) -> Array:
        """Positions, of shape (n, 3)."""
        return self.mesh.vertices

    @property
    def triangles(self) -> Array:
        """Indices, of shape (m, 3) and type int64."""
        return self.mesh.triangles

    @property
    def attributes(self) -> dict[str, Array]:
        """Arrays with a row for each vertex, by name."""
        return self.mesh.attributes

    @property
    def face_attributes(self) -> dict[str, Array]:
        """Arrays with a row for each face, by name."""
        return self.mesh.face_attributes

    @property
    def face_groups(self) -> Array | None:
        """The material or other group of each face, if there are groups."""
        return self.mesh.face_groups


class Scene(HasArrays):
    """All that a file holds, with its nodes, materials, textures and animations. `read` makes one.

    Its arrays show all that it draws, in world space, with colours between 0 and 1. They are read-only, since a change to them
    would not reach the scene. Make a `Mesh` of copies to edit them.
    """

    def __init__(self, compiled: _core.Scene) -> None:
        self._compiled = compiled

    def __getstate__(self) -> dict[str, _core.Scene]:
        # The arrays are made again on demand, and so are read-only again.
        return {"_compiled": self._compiled}

    @cached_property
    def _drawn(self) -> Mesh:
        mesh = drawn_mesh(self._compiled)
        for array in (mesh.vertices, mesh.triangles, mesh.face_groups, *mesh.attributes.values(), *mesh.face_attributes.values()):
            if array is not None:
                array.flags.writeable = False
        return mesh

    @property
    def mesh(self) -> Mesh:
        """All of the arrays."""
        return self._drawn

    def __repr__(self) -> str:
        return f"<whittle.Scene of {self._compiled.faces()} faces>"
