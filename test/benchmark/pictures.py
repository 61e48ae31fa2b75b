"""Contact sheets of results."""
from pathlib import Path

from PIL import Image

from harness import Bench

CELL = 220


class Sheet:
    def __init__(self, bench: Bench, columns: int, rows: int) -> None:
        self.bench = bench
        self.image = Image.new("RGB", (CELL * columns, CELL * rows))

    def draw(self, source: Path, result: Path, column: int, row: int) -> None:
        picture = self.bench.fresh(".png")
        self.bench.compare(source, result, "--picture", picture)
        panels = Image.open(picture)
        middle = panels.crop((panels.width // 3, 0, 2 * panels.width // 3, panels.width // 3))
        self.image.paste(middle.resize((CELL, CELL), Image.LANCZOS), (CELL * column, CELL * row))

    def save(self, name: str) -> None:
        self.image.quantize(64).save(self.bench.pictures / name)
