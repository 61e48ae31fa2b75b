"""A section is a function that returns the Markdown for the markers of its name. Each module lists its own."""
from typing import Callable

from harness import Bench

from . import (assets, attributes, bindings, cad, collapse, growth, large, methods, parts, patches, scans, simulation, speed,
               surveys, trees, vtk_filters)

SECTIONS: dict[str, Callable[[Bench], str]] = {section.__name__: section for section in (
    *scans.SECTIONS, *collapse.SECTIONS, *speed.SECTIONS, *attributes.SECTIONS, *trees.SECTIONS, *methods.SECTIONS,
    *patches.SECTIONS, *vtk_filters.SECTIONS, *cad.SECTIONS, *parts.SECTIONS, *assets.SECTIONS, *growth.SECTIONS,
    *large.SECTIONS, *surveys.SECTIONS, *simulation.SECTIONS, *bindings.SECTIONS)}

# These need much memory and disk, and run only when named.
ON_REQUEST = (large.out_of_core.__name__, surveys.tilesets.__name__)
