#!/usr/bin/python3
"""Measures Whittle beside its peers, and prints Markdown tables. See doc/benchmarks.md."""
import argparse
import re
import tempfile
from pathlib import Path
from typing import Callable

import assets
import collapse
import large
import methods
import parts
from harness import Bench

ROOT = Path(__file__).resolve().parents[2]
SECTIONS: dict[str, Callable[[Bench], str]] = {
    section.__name__: section for module in (collapse, methods, parts, assets, large) for section in module.SECTIONS}


def update_docs(name: str, text: str) -> None:
    marked = re.compile(rf"(<!-- {name} -->\n).*?(<!-- end -->)", re.DOTALL)
    for page in (ROOT / "doc").glob("*.md"):
        page.write_text(marked.sub(lambda match: match[1] + text + match[2], page.read_text()))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("yardstick", type=Path, help="the folder with judge, peers and big.ply")
    parser.add_argument("sections", nargs="*", help="any of: " + " ".join(SECTIONS))
    parser.add_argument("--program", type=Path, default=ROOT / "build/whittle")
    parser.add_argument("--shared", type=Path, default=ROOT.parent / "shared")
    parser.add_argument("--update", action="store_true", help="put the tables into doc/")
    arguments = parser.parse_intermixed_args()
    for name in arguments.sections or SECTIONS:
        with tempfile.TemporaryDirectory() as scratch:
            pictures = ROOT / "doc/images" if arguments.update else Path(scratch)
            text = SECTIONS[name](Bench(arguments.program, arguments.shared, arguments.yardstick, Path(scratch), pictures))
        print(f"## {name}\n{text}", flush=True)
        if arguments.update:
            update_docs(name, text)


if __name__ == "__main__":
    main()
