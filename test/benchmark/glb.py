"""Makes a large GLB from a small one, and counts the texels of one."""
import copy
import io
import json
import math
import struct
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

Document = dict[str, Any]


def chunks_of(path: Path) -> tuple[Document, bytes]:
    data = path.read_bytes()
    (length,) = struct.unpack_from("<I", data, 12)
    return json.loads(data[20:20 + length]), data[28 + length:]


def texels_shown(path: Path) -> float:
    """For an uncompressed tile of one primitive and one image."""
    tile, buffer = chunks_of(path)

    def bytes_of(item: Document) -> bytes:
        view = tile["bufferViews"][item["bufferView"]]
        return buffer[view["byteOffset"]:view["byteOffset"] + view["byteLength"]]

    def numbers(index: int) -> Any:
        accessor = tile["accessors"][index]
        return np.frombuffer(bytes_of(accessor), {5123: "u2", 5125: "u4", 5126: "f4"}[accessor["componentType"]])

    (primitive,) = tile["meshes"][0]["primitives"]
    corners = numbers(primitive["attributes"]["TEXCOORD_0"]).reshape(-1, 2)[numbers(primitive["indices"]).reshape(-1, 3)]
    width, height = Image.open(io.BytesIO(bytes_of(tile["images"][0]))).size
    return float(np.abs(np.linalg.det(corners[:, 1:] - corners[:, :1])).sum() / 2 * width * height)


def shifted(block: Document, count: int, buffer_bytes: int) -> Document:
    """The block's lists, with every index as in its `count`-th copy. It knows only what a plain scan uses."""
    own = copy.deepcopy(block)

    def move(item: Document, key: str, target: str) -> None:
        item[key] += count * len(block[target])

    for view in own["bufferViews"]:
        view["byteOffset"] = view.get("byteOffset", 0) + count * buffer_bytes
    for item in own["accessors"] + own["images"]:
        move(item, "bufferView", "bufferViews")
    for texture in own["textures"]:
        move(texture, "source", "images")
    for material in own["materials"]:
        move(material["pbrMetallicRoughness"]["baseColorTexture"], "index", "textures")
    for primitive in (primitive for mesh in own["meshes"] for primitive in mesh["primitives"]):
        move(primitive, "indices", "accessors")
        move(primitive, "material", "materials")
        for name in primitive["attributes"]:
            move(primitive["attributes"], name, "accessors")
    for node in own["nodes"]:
        move(node, "mesh", "meshes")
    return own


def repeat(source: Path, copies: int, pitch: float, target: Path) -> None:
    """Lays copies side by side in a square. Each has its own meshes and images, so that no program can share them."""
    block, buffer = chunks_of(source)
    lists = ("bufferViews", "accessors", "images", "textures", "materials", "meshes", "nodes")
    whole: Document = block | {name: [] for name in lists}
    for count in range(copies):
        own = shifted(block, count, len(buffer))
        row, column = divmod(count, math.ceil(math.sqrt(copies)))
        for node in own["nodes"]:
            node["translation"] = [pitch * column, 0, pitch * row]
        for name in lists:
            whole[name] += own[name]
    whole |= {"scenes": [{"nodes": list(range(len(whole["nodes"])))}], "buffers": [{"byteLength": copies * len(buffer)}]}
    text = json.dumps(whole).encode()
    text += b" " * (-len(text) % 4)
    with target.open("wb") as file:
        file.write(struct.pack("<4sIII4s", b"glTF", 2, 28 + len(text) + copies * len(buffer), len(text), b"JSON") + text)
        file.write(struct.pack("<I4s", copies * len(buffer), b"BIN\0"))
        for _ in range(copies):
            file.write(buffer)
