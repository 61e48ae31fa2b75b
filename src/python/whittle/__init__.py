# SPDX-License-Identifier: GPL-3.0-or-later
"""Triangle mesh simplification that keeps attributes and certifies its error.

>>> result = whittle.simplify(vertices, triangles, faces=600)  # doctest: +SKIP
>>> result.vertices, result.triangles  # doctest: +SKIP

Keywords are the flags of the ``whittle`` program, with underscores for hyphens. A length is a number in the model's units,
or a share of the bounding box's diagonal such as ``"0.1%"``.

Bad data or a bad value raises ValueError, a wrong type or keyword TypeError, and a file that cannot be opened or written
OSError. What was repaired, dropped or missed is issued as a `WhittleWarning`. Calls release the GIL, stop on Ctrl-C, and
never change their input.
"""

from . import _core
from ._calls import WhittleWarning, compare, defeature, lods, read, simplify, tileset, write
from ._models import Mesh, Scene
from ._results import (AttributeChange, Bore, Certificate, Comparison, Feature, Level, Map, Maps, Report, Result, SolidCheck, Stage,
                       TilesetReport)

__version__: str = _core.version
__all__ = ["AttributeChange", "Bore", "Certificate", "Comparison", "Feature", "Level", "Map", "Maps", "Mesh", "Report", "Result",
           "Scene", "SolidCheck", "Stage", "TilesetReport",
           "WhittleWarning", "compare", "defeature", "lods", "read", "simplify", "tileset", "write"]
