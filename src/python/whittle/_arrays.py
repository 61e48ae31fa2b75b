# SPDX-License-Identifier: GPL-3.0-or-later
"""Turns the arrays that users have into the few layouts that the compiled module takes, and back."""

from __future__ import annotations

from typing import Any, Literal, Mapping, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[Any]
Kind = Literal["scalar", "color", "normal", "texcoord", "tangent", "displacement", "joints", "joint_weights", "label"]

_KIND_BY_NAME: dict[str, Kind] = {
    "color": "color", "colour": "color", "rgb": "color", "rgba": "color", "normal": "normal", "texcoord": "texcoord",
    "uv": "texcoord", "tangent": "tangent", "joint": "joints", "joint_weight": "joint_weights"}
_STORED_TYPES = ("int8", "uint8", "int16", "uint16", "int32", "uint32", "float32", "float64")


class RawAttribute(NamedTuple):
    name: str
    kind: str
    values: Array
    stored_as: str


class RawMesh(NamedTuple):
    """Every array is C-contiguous and aligned, with items of 4 or 8 bytes in the machine's order."""
    vertices: Array
    triangles: Array
    attributes: list[RawAttribute]
    face_attributes: list[RawAttribute]
    face_groups: Array


def numbers(given: ArrayLike, what: str, width: int | None = None) -> Array:
    """With a width of 1 it must be a vector, and with a larger one a matrix of that many columns."""
    if np.ma.isMaskedArray(given) and np.ma.getmaskarray(given).any():  # type: ignore[no-untyped-call]
        raise ValueError(f"{what} has masked values")
    array = np.asarray(given)
    if array.dtype.kind not in "biuf":
        raise TypeError(f"{what} must hold real numbers, not {array.dtype}")
    if width is None:
        return array
    row = () if width == 1 else (width,)
    if array.shape == (0,):
        return array.reshape((0, *row))
    if array.ndim == 0 or array.shape[1:] != row:
        raise ValueError(f"{what} must have the shape (n,{f' {width}' if row else ''}), not {array.shape}")
    return array


def reals(array: Array) -> Array:
    is_single = array.dtype.kind == "f" and array.itemsize <= 4
    return np.require(array, np.float32 if is_single else np.float64, ["C", "A"])


def indices(given: ArrayLike, what: str, width: int) -> Array:
    array = numbers(given, what, width)
    if array.dtype.kind == "b" or (array.dtype.kind == "f" and not np.all((array == np.rint(array)) & (abs(array) < 2.0**53))):
        raise ValueError(f"{what} must hold whole numbers")
    return np.require(array, np.int32 if np.can_cast(array.dtype, np.int32) else np.int64, ["C", "A"])


def selection(given: ArrayLike, what: str, count: int | None) -> Array:
    """Indices, from indices or from a mask of `count` booleans."""
    array = numbers(given, what, 1)
    if array.dtype.kind != "b":
        return indices(array, what, 1)
    if count is not None and len(array) != count:
        raise ValueError(f"{what} is a mask of {len(array)} values, where {count} are needed")
    return np.flatnonzero(array)


def _full_intensity(dtype: np.dtype[Any]) -> int:
    return 1 if dtype.kind in "bf" else 65535 if dtype.name == "uint16" else 255


def _guessed_kind(name: str, array: Array, others: Mapping[str, object]) -> Kind:
    if name == "weights" and "joints" in others:
        return "joint_weights"
    return _KIND_BY_NAME.get(name.lower().removesuffix("s"), "scalar" if array.dtype.kind == "f" else "label")


def raw_attributes(attributes: Mapping[str, ArrayLike], kinds: Mapping[str, Kind], rows: int) -> list[RawAttribute]:
    raw = []
    for name, given in attributes.items():
        if not isinstance(name, str):
            raise TypeError(f"an attribute's name must be a string, not {name!r}")
        array = numbers(given, f"attribute {name!r}")
        if array.shape[:1] != (rows,):
            raise ValueError(f"attribute {name!r} has the shape {array.shape}, where {rows} rows are needed")
        kind = kinds.get(name) or _guessed_kind(name, array, attributes)
        values = reals(array).reshape(rows, int(np.prod(array.shape[1:])))
        stored_as = array.dtype.name if array.dtype.name in _STORED_TYPES else values.dtype.name
        if kind == "color":
            full = _full_intensity(array.dtype)
            if values.size > 0 and (values.min() < 0 or values.max() > full):
                raise ValueError(f"attribute {name!r}: a colour of type {array.dtype} must lie between 0 and {full}")
            values = values / full
            stored_as = {255: "uint8"}.get(full, stored_as)
        elif array.dtype.kind != "f" and array.dtype.name not in _STORED_TYPES:
            largest = np.abs(values).max(initial=0)
            if largest >= 2**53:
                raise ValueError(f"attribute {name!r}: whole numbers of 2**53 and more would lose digits")
            stored_as = "int32" if largest < 2**31 else "float64"
        raw.append(RawAttribute(name, kind, values, stored_as))
    return raw


def attribute_array(raw: RawAttribute, like: ArrayLike | None) -> Array:
    """With the type and the shape of row that the user's array had. Without one, only labels and joints are integers."""
    values = np.asarray(raw.values)
    if like is None:
        is_whole = raw.kind in ("label", "joints") and "int" in raw.stored_as
        dtype = np.dtype(raw.stored_as if is_whole or raw.stored_as == "float32" else "float64")
        row = values.shape[1:] if values.shape[1] > 1 else ()
    else:
        dtype, row = np.asarray(like).dtype, np.shape(like)[1:]
    if raw.kind == "color":
        values = values * _full_intensity(dtype)
    if dtype.kind in "iu":
        values = np.rint(values).clip(np.iinfo(dtype).min, np.iinfo(dtype).max)
    elif dtype.kind == "b":
        values = values > 0.5
    return values.astype(dtype, copy=False).reshape((len(values), *row))
