"""Measures Whittle beside its peers, and prints Markdown tables. See doc/benchmarks.md."""
import argparse
import re
import sys
import tempfile
from pathlib import Path

import builds
from harness import Bench
from models import Models
from sections import ON_REQUEST, SECTIONS
from shell import ROOT, Failure, Missing


def update_docs(name: str, text: str) -> None:
    marked = re.compile(rf"(<!-- {name} -->\n).*?(<!-- end -->)", re.DOTALL)
    pages = [page for page in (ROOT / "README.md", *(ROOT / "doc").glob("*.md")) if marked.search(page.read_text())]
    if not pages:
        raise Failure(f"No page has the markers <!-- {name} --> and <!-- end -->.")
    for page in pages:
        page.write_text(marked.sub(lambda match: match[1] + text + match[2], page.read_text()))


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="test/benchmark/run", description=__doc__)
    parser.add_argument("sections", nargs="*", metavar="SECTION",
                        help=f"any of: {' '.join(SECTIONS)} (default: all but {' '.join(ON_REQUEST)})")
    parser.add_argument("--update", action="store_true", help="put the tables and pictures into README.md and doc/")
    parser.add_argument("--build", type=Path, metavar="DIR", help="use this Release build, configured with BUILD_TESTING")
    parser.add_argument("--shared", type=Path, metavar="DIR", default=ROOT.parent / "shared",
                        help="the folder whose models/ has the optional models (default: ../shared, as for the tests)")
    parser.add_argument("--system-peers", action="store_true", help="take Debian's peers even if micromamba is there")
    parser.add_argument("--repeats", type=int, metavar="N", default=3, help="a time is the least of N runs (default: 3)")
    arguments = parser.parse_intermixed_args()
    if unknown := [name for name in arguments.sections if name not in SECTIONS]:
        parser.error("no such section: " + " ".join(unknown))
    if arguments.repeats < 1:
        parser.error("--repeats must be at least 1")
    return arguments


def main() -> None:
    arguments = parse_arguments()
    build = builds.whittle(arguments.build)
    peers = builds.peers(arguments.system_peers)
    with tempfile.TemporaryDirectory(dir=builds.FOLDER) as scratch:
        bench = Bench(build, peers, Models(arguments.shared, builds.FOLDER / "models", build), Path(scratch),
                      ROOT / "doc/images" if arguments.update else builds.FOLDER, arguments.repeats)
        for name in arguments.sections or [name for name in SECTIONS if name not in ON_REQUEST]:
            print(f"## {name}", flush=True)
            bench.left_out.clear()
            try:
                text = SECTIONS[name](bench)
            except Missing as missing:
                print(f"Skipped. Not available: {missing}.\n", flush=True)
                continue
            if bench.left_out:
                text += f"\nNot available, and left out: {'; '.join(sorted(bench.left_out))}.\n"
            print(text, flush=True)
            if arguments.update:
                update_docs(name, text)


if __name__ == "__main__":
    try:
        main()
    except Failure as failure:
        sys.exit(str(failure))
