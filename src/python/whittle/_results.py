# SPDX-License-Identifier: GPL-3.0-or-later
"""What the calls return. Lengths are in the model's units, unless a field says otherwise."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array, numbers
from ._models import HasArrays, Mesh, Scene

Point = tuple[float, float, float]


class Stage(NamedTuple):
    """One stage of a run, with the faces that it left."""
    name: str
    faces: int
    seconds: float


class AttributeChange(NamedTuple):
    """How far an attribute was measured to have changed, and how far its weight allows. A texture slides by model units."""
    name: str
    error: float
    allowed: float


@dataclass(frozen=True)
class Certificate:
    """What a certified error rests on, and what it covers.

    Attributes:
        measured_from: "input", "exact_part", "tessellation" or "defeatured_part"; then which parts, if not all.
        proved, measured: The two shares of the error. The second lies between an exact part and its triangles.
        poses: Those in which it holds, besides the default one.
    """
    measured_from: list[str]
    proved: float
    measured: float
    is_two_sided: bool
    holds_outlines: bool
    poses: list[str]
    attribute_errors: list[AttributeChange]


class SolidCheck(NamedTuple):
    """Whether a volume mesher can fill a mesh. Each fault has its kind, and one place where it is."""
    ready: bool
    solids: int
    faults: list[tuple[Literal["open", "non_manifold", "zero_area", "intersection"], Point]]


@dataclass(frozen=True)
class Report:
    """What a call did.

    Attributes:
        estimated_error: The cost of the dearest collapse. It is no bound: `compare` measures the distance.
        certified_error: No point of either surface is farther from the other. It is set if ``error`` was.
        looks_like_cad: The input has large exact planes, so ``cad=True`` may serve better.
        stages: What ran, in order.
        plan: The plan of the run, in sentences.
        solid_check: Set by remeshing.
        merged_faces: The labels ``cad_face`` of the narrow faces that have joined a neighbour, each with that of the neighbour.
    """
    faces_in: int
    faces_out: int
    stop_reason: Literal["target_reached", "error_reached", "no_valid_collapse", "cancelled"]
    estimated_error: float
    certified_error: float | None
    seconds: float
    warnings: list[str]
    looks_like_cad: bool
    faces_under_min_angle: int | None
    stages: list[Stage] = field(default_factory=list)
    plan: list[str] = field(default_factory=list, repr=False)
    certificate: Certificate | None = field(default=None, repr=False)
    solid_check: SolidCheck | None = field(default=None, repr=False)
    merged_faces: list[tuple[int, int]] = field(default_factory=list, repr=False)


@dataclass(frozen=True, eq=False)
class Map:
    """For each vertex of one mesh, its place on another.

    Attributes:
        faces: The face that it lies on, or -1 if no face uses it or its whole part is gone.
        vertices: The corners of that face.
        barycentric: The weight of each corner.
        columns: The number of vertices of the mesh that it lies on.
    """
    faces: Array
    vertices: Array
    barycentric: Array
    columns: int | None = None

    def matrix(self) -> Any:
        """The map as a ``scipy.sparse.csr_matrix``, so that ``matrix() @ values`` interpolates as `carry` does.

        The row of a vertex that lies nowhere is empty. This needs SciPy.
        """
        from scipy.sparse import csr_matrix

        rows = np.flatnonzero(self.faces >= 0)
        corners = self.vertices[rows]
        columns = corners.max(initial=-1) + 1 if self.columns is None else self.columns
        return csr_matrix((self.barycentric[rows].ravel(), (rows.repeat(3), corners.ravel())), (len(self.faces), columns))

    def carry(self, values: ArrayLike, missing: float = 0) -> Array:
        """Takes a field, with a row for each vertex of the mesh that the map lies on, to the map's own vertices.

        Floats are interpolated, and integers come from the nearest corner. A vertex that lies nowhere gets `missing`.
        """
        array = numbers(values, "the field")
        found = self.faces >= 0
        corners, weights = self.vertices[found], self.barycentric[found]
        if array.ndim == 0 or len(array) <= corners.max(initial=-1):
            raise ValueError(f"the field has the shape {array.shape}, but the map refers to row {corners.max(initial=0)}")
        carried = np.full((len(self.faces), *array.shape[1:]), missing, array.dtype)
        if array.dtype.kind == "f":
            carried[found] = np.einsum("vk,vk...->v...", weights, array[corners])
        else:
            carried[found] = array[corners[np.arange(len(corners)), weights.argmax(axis=1)]]
        return carried


class Maps(NamedTuple):
    """Both follow the surface, and never cross a thin wall. ``result_on_input.carry`` brings a field to the result."""
    input_on_result: Map
    result_on_input: Map


class Bore(NamedTuple):
    """The narrowest cylinder of a feature."""
    diameter: float
    center: Point
    axis: Point


@dataclass(frozen=True)
class Feature:
    """What `defeature` found. ``keep`` and ``remove`` take its `id`, and `reason` says why it stays."""
    id: int
    kind: Literal["hole", "cavity", "bump", "strut", "crack", "fillet", "chamfer"]
    center: Point
    diameter: float
    depth: float
    removed: bool
    reason: str
    healing: Literal["none", "extension", "membrane"]
    bore: Bore | None


@dataclass(frozen=True, eq=False)
class Result(HasArrays):
    """A changed mesh with its report. Any call takes it as its input.

    Attributes:
        model: A `Mesh` if arrays went in, and a `Scene` if a file did or textures were baked.
        maps: Set by ``maps=True``.
        features: Set by `defeature`.
    """
    model: Mesh | Scene
    report: Report
    maps: Maps | None = field(default=None, repr=False)
    features: list[Feature] = field(default_factory=list, repr=False)

    @property
    def mesh(self) -> Mesh:
        """All of the arrays."""
        return self.model if isinstance(self.model, Mesh) else self.model.mesh


@dataclass(frozen=True, eq=False)
class Level(Result):
    """One level of detail.

    Attributes:
        rms_units, max_units: Two-sided distances from the original, at samples.
        viewing_distance: From this far away, `max_units` is under one pixel.
        screen_coverage: The share of the screen's height that the model fills at that distance.
        maps_from_previous: With ``maps=True``, those between the level before this one, as the input, and this one.
            For the first level, and in `maps`, the input is the original.
    """
    rms_units: float = 0
    max_units: float = 0
    viewing_distance: float = 0
    screen_coverage: float = 1
    maps_from_previous: Maps | None = field(default=None, repr=False)


@dataclass(frozen=True)
class Comparison:
    """Two-sided errors between closest points.

    Attributes:
        rms, max: Distances as shares of the first model's `diagonal`. `rms_units` and `max_units` are in its units.
        certified_interval: The Hausdorff distance is proved to lie between these two shares.
        color_rms: The RGB distance, with channels from 0 to 1, if either model has colours.
        luminance_rms: The difference in renderings, with ``images=True``.
    """
    diagonal: float
    rms: float
    max: float
    certified_interval: tuple[float, float]
    rms_units: float
    max_units: float
    color_rms: float | None
    normal_rms: float
    luminance_rms: float | None
    volumes: tuple[float, float]


@dataclass(frozen=True)
class TilesetReport:
    """What `tileset` wrote. ``tiles`` counts the leaves too, and ``geometric_error`` is the root's, in metres."""

    faces: int
    tiles: int
    leaves: int
    levels: int
    bytes: int
    geometric_error: float
    cancelled: bool
    seconds: float
    warnings: list[str]
