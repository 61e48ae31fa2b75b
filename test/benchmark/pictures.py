"""Contact sheets of results."""
from pathlib import Path

from PIL import Image

from harness import Bench


class Sheet:
    def __init__(self, bench: Bench, columns: int, rows: int, cell: int = 220, view: str | None = None) -> None:
        self.bench = bench
        self.cell = cell
        self.view = () if view is None else ("--view", view)
        self.image = Image.new("RGB", (self.cell * columns, self.cell * rows))

    def draw(self, source: Path, result: Path, column: int, row: int) -> None:
        picture = self.bench.fresh(".png")
        self.bench.compare(source, result, "--picture", picture, *self.view)
        panels = Image.open(picture)
        middle = panels.crop((panels.width // 3, 0, 2 * panels.width // 3, panels.width // 3))
        self.image.paste(middle.resize((self.cell, self.cell), Image.LANCZOS), (self.cell * column, self.cell * row))

    def save(self, name: str) -> None:
        self.image.quantize(64).save(self.bench.pictures / name)
