# SPDX-License-Identifier: GPL-3.0-or-later
"""The keywords of the calls, for type checkers and editors. It is generated from src/options/option_table.cpp."""

from __future__ import annotations

import os
from typing import Callable, Literal, Mapping, Sequence, TypedDict, Union

from numpy.typing import ArrayLike

from ._arrays import Kind

Path = Union[str, "os.PathLike[str]"]
Length = Union[float, str]
Share = Union[float, str]


class ArrayKeywords(TypedDict, total=False):
    attributes: Mapping[str, ArrayLike]
    kinds: Mapping[str, Kind]
    face_attributes: Mapping[str, ArrayLike]
    face_groups: ArrayLike


class WriteKeywords(ArrayKeywords, total=False):
    ascii: bool
    compress: Literal["none", "meshopt", "draco"]
    texture_format: Literal["png", "jpeg", "webp"]
    unit: Literal["m", "cm", "mm", "in", "ft"]
    up: Literal["y", "z"]
    to_unit: Literal["m", "cm", "mm", "in", "ft"]
    to_up: Literal["y", "z"]
    tessellation: Length
    fuse: bool


class JobKeywords(WriteKeywords, total=False):
    output: Path
    progress: Callable[[float], object]


class SimplifyKeywords(JobKeywords, total=False):
    faces: int
    ratio: Share
    error: Length
    effort: Literal["fast", "balanced", "best"]
    cad: bool
    topology: Literal["keep", "free"]
    error_attribute: str
    importance: str
    lock_border: bool
    intersection_free: bool
    drop_hidden: bool
    drop_parts: Length
    locked_vertices: ArrayLike
    constrained_edges: ArrayLike
    feature_edges: ArrayLike
    region: ArrayLike
    enclose: bool
    min_angle: float
    max_edge: Length
    face_size: Mapping[str, Length]
    size_attribute: str
    bake: bool
    texture_size: int
    fill_textures: bool
    weld: Length
    maps: bool
    method: Literal["quadric", "gh97", "gh98", "spbm", "face-clustering", "greedy-cuts", "energy", "decimate", "vertex-clustering"]
    plain: bool
    engine: Literal["parallel", "cgal"]
    feature_angle: float
    threads: int
    cell_size: Length
    representative: Literal["quadric", "weighted"]
    patch_angle: float
    neighbour_angle: float
    notch_angle: float
    chain_tolerance: Length
    planar: bool
    clusters: int
    orientation_weight: float
    compactness_weight: float
    pair_distance: Length
    memoryless: bool
    preserve_volume: bool
    seams: Literal["auto", "keep", "ignore"]
    fit: bool
    border_weight: float
    seam_weight: float
    color_weight: float
    normal_weight: float
    uv_weight: float
    scalar_weight: float
    attribute_weight: Mapping[str, float]


class LodsKeywords(JobKeywords, total=False):
    error: Length
    effort: Literal["fast", "balanced", "best"]
    cad: bool
    topology: Literal["keep", "free"]
    ratios: Sequence[Share]
    faces: Sequence[int]
    densities: Sequence[float]
    errors: Sequence[Length]
    single_file: bool
    screen_height: int
    field_of_view: float
    error_attribute: str
    importance: str
    lock_border: bool
    intersection_free: bool
    drop_hidden: bool
    drop_parts: Length
    locked_vertices: ArrayLike
    constrained_edges: ArrayLike
    feature_edges: ArrayLike
    region: ArrayLike
    enclose: bool
    min_angle: float
    max_edge: Length
    face_size: Mapping[str, Length]
    size_attribute: str
    bake: bool
    texture_size: int
    fill_textures: bool
    weld: Length
    maps: bool
    method: Literal["quadric", "gh97", "gh98", "spbm", "face-clustering", "greedy-cuts", "energy", "decimate", "vertex-clustering"]
    plain: bool
    engine: Literal["parallel", "cgal"]
    feature_angle: float
    threads: int
    cell_size: Length
    representative: Literal["quadric", "weighted"]
    patch_angle: float
    neighbour_angle: float
    notch_angle: float
    chain_tolerance: Length
    planar: bool
    clusters: int
    orientation_weight: float
    compactness_weight: float
    pair_distance: Length
    memoryless: bool
    preserve_volume: bool
    seams: Literal["auto", "keep", "ignore"]
    fit: bool
    border_weight: float
    seam_weight: float
    color_weight: float
    normal_weight: float
    uv_weight: float
    scalar_weight: float
    attribute_weight: Mapping[str, float]


class DefeatureKeywords(JobKeywords, total=False):
    size: Length
    blends: Length
    hole_size: Length
    cavity_size: Length
    bump_size: Length
    only: Sequence[Literal["holes", "bumps", "cavities"]]
    max_depth: Length
    max_height: Length
    keep: Sequence[int]
    remove: Sequence[int]
    planar_tolerance: Length
    retriangulate: bool
    drop_parts: Length
    weld: Length
    threads: int
    attribute_weight: Mapping[str, float]


class TilesetKeywords(TypedDict, total=False):
    progress: Callable[[float], object]
    tile_faces: int
    origin: tuple[float, float, float]
    compress: Literal["none", "meshopt", "draco"]
    texture_format: Literal["png", "jpeg", "webp"]
    unit: Literal["m", "cm", "mm", "in", "ft"]
    up: Literal["y", "z"]
    tessellation: Length
    fuse: bool
    memory: Union[int, str]
    scratch: Path
    threads: int
