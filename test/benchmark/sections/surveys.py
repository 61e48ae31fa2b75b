"""Tilesets of large textured surveys, beside gltfpack."""
import json
import shutil
import statistics
import time
from pathlib import Path
from typing import Any, Iterator

from PIL import Image

import glb
from builds import FOLDER
from harness import THREADS, Bench
from shell import Missing, output_of
from tables import millions, table

GLTFPACK_VERSION = "1.3.0"
# With a smaller limit on the error it stops early, and without the other two it cannot cross seams or move vertices.
GLTFPACK_SIMPLIFY = ("-sp", "-sv", "-se", 0.03)
BLOCK = "../assets/survey_block.glb"
BLOCK_PITCH = 103

Tile = dict[str, Any]


def gltfpack(source: Path, target: Path, *flags: object) -> float:
    """Returns its seconds."""
    if shutil.which("npm") is None:
        raise Missing("npm, for gltfpack")
    program = FOLDER / "node_modules/gltfpack/cli.js"
    if not program.exists():
        output_of("npm", "install", "--prefix", FOLDER, "--no-save", f"gltfpack@{GLTFPACK_VERSION}")
    start = time.perf_counter()
    output_of("node", program, "-i", source, "-o", target, *GLTFPACK_SIMPLIFY, *flags)
    return time.perf_counter() - start


def tiles_under(tile: Tile) -> Iterator[Tile]:
    yield tile
    for child in tile.get("children", []):
        yield from tiles_under(child)


def root_of(folder: Path) -> Tile:
    root: Tile = json.loads((folder / "tileset.json").read_text())["root"]
    return root


def looseness(bench: Bench, folder: Path) -> float:
    """The median, over some tiles above the leaves, of the stated error against the measured maximum or the mean texel."""
    upper = [tile for tile in tiles_under(root_of(folder)) if "children" in tile]
    ratios = []
    for tile in upper[3::len(upper) // 7]:
        leaves, plain = bench.fresh(""), bench.fresh(".glb")
        leaves.mkdir()
        for leaf in tiles_under(tile):
            if "children" not in leaf:
                shutil.copy(folder / leaf["content"]["uri"], leaves)
        bench.whittle("convert", folder / tile["content"]["uri"], plain, "--compress", "none")
        texel = (bench.whittle("info", plain)["area"] / glb.texels_shown(plain)) ** 0.5
        ratios.append(tile["geometricError"] / max(bench.compare(leaves, plain, "--samples", 50000)["max_units"], texel))
    return float(statistics.median(ratios))


def survey_column(bench: Bench, source: Path) -> list[object]:
    peer = min(gltfpack(source, bench.fresh(".glb"), "-si", 0.1, "-noq") for _ in range(3))
    folder = bench.fresh("")
    report, peak = bench.with_peak_bytes(bench.build.whittle, "tileset", source, folder, "--memory", "1G", "--compress", "meshopt",
                                         "--threads", THREADS, "--json")
    return [millions(report["faces_in"]), report["tiles"], report["seconds"]["simplify"] / peer, peak >> 20,
            report["bytes"] / source.stat().st_size, looseness(bench, folder)]


def tilesets(bench: Bench) -> str:
    """Each run is long enough to need no repeat."""
    sources = {"generated": bench.fresh(".glb")}
    output_of(bench.build.program("make_survey"), 153, 13, sources["generated"])
    if bench.has_model(BLOCK):
        sources["a real block, 30 times"] = bench.fresh(".glb")
        glb.repeat(bench.model(BLOCK), 30, BLOCK_PITCH, sources["a real block, 30 times"])
    titles = ["faces", "tiles", "time, as a ratio to gltfpack's for one level of 10%", "peak MiB",
              "bytes, as a ratio to the input's", "stated error, as a ratio to the measured maximum or the texel (median)"]
    return table(["survey", *sources], zip(titles, *(survey_column(bench, source) for source in sources.values())))


def with_scaled_pages(bench: Bench, source: Path, scale: float) -> Path:
    """gltfpack from npm cannot scale images, and would spend all its bytes on them."""
    folder = bench.fresh("")
    folder.mkdir()
    bench.whittle("convert", source, folder / "scaled.gltf")
    for path in folder.glob("*.jpg"):
        page = Image.open(path)
        page.resize((round(page.width * scale), round(page.height * scale)), Image.LANCZOS).save(path, quality=90)
    return folder / "scaled.gltf"


def tile_pixels(bench: Bench) -> str:
    """The peer gets the best of several ways to share the bytes between its pages and its faces."""
    source, folder = bench.model(BLOCK), bench.fresh("")
    bench.whittle("tileset", source, folder, "--compress", "meshopt")
    root = folder / root_of(folder)["content"]["uri"]
    peers = []
    for scale in (0.15, 0.2, 0.25, 0.3, 0.35):
        scaled, packed = with_scaled_pages(bench, source, scale), bench.fresh(".glb")
        for ratio in (1, 0.8, 0.65, 0.5, 0.4, 0.3, 0.2, 0.1):
            gltfpack(scaled, packed, "-si", ratio, "-c")
            if packed.stat().st_size <= 1.05 * root.stat().st_size:
                peers.append(bench.compare(source, packed, "--images"))
                break
    whole = bench.fresh(".glb")
    gltfpack(source, whole, "-si", 0.1, "-c")
    own, plain = (bench.compare(source, result, "--images") for result in (root, whole))
    header = ["the real block's root tile, as a ratio to gltfpack", "at 10%, with its pages as they are", "with scaled pages"]
    return table(header, [
        ["bytes", root.stat().st_size / whole.stat().st_size, "about 1"],
        *([title, own[key] / plain[key], own[key] / min(peer[key] for peer in peers)]
          for title, key in (("luminance rms of shaded renderings", "luminance_rms"), ("colour rms on the surface", "color_rms")))])


SECTIONS = (tilesets, tile_pixels)
