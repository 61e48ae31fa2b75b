# SPDX-License-Identifier: GPL-3.0-or-later
from typing import Any, Mapping, Union

from ._arrays import RawMesh

version: str


class Scene:
    def faces(self) -> int: ...
    def mesh(self) -> tuple[Any, Any, list[tuple[str, str, Any, str]], list[tuple[str, str, Any, str]], Any, str]: ...


_Source = Union[Scene, RawMesh, bytes]
_Keywords = Mapping[str, object]
_Fields = dict[str, Any]
_Map = tuple[Any, Any, Any]


def read(path: bytes, keywords: _Keywords, /) -> tuple[Scene, list[str]]: ...
def write(source: _Source, path: bytes, is_certified: bool, keywords: _Keywords, /) -> list[str]: ...
def simplify(source: _Source, keywords: _Keywords, /) -> tuple[Scene, _Fields, tuple[_Map, _Map] | None]: ...
def defeature(source: _Source, keywords: _Keywords, /) -> tuple[Scene, _Fields, list[_Fields]]: ...
def tileset(source: _Source, folder: bytes, keywords: _Keywords, /) -> _Fields: ...
def compare(first: _Source, second: _Source, keywords: _Keywords, /) -> tuple[_Fields, list[str]]: ...


def lods(source: _Source, keywords: _Keywords, /) -> tuple[
    list[tuple[Scene, _Fields, tuple[_Map, _Map] | None, tuple[_Map, _Map] | None, tuple[float, float, float, float]]],
    list[str]]: ...
