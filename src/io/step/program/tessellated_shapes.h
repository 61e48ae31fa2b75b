// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <map>

#include "io/step/program/model.h"

namespace whittle::step {

/// OpenCASCADE before 7.7 does not know the tessellated shapes of AP242. So each of their faces is
/// replaced in the text by a flat triangle with legs of one unit, which then gets the face's name,
/// colour, unit and placements like any other. Returns the true triangles by the faces' entity
/// numbers. A shape that is linked to an exact one is left alone.
std::map<int, Given_triangles> replace_tessellated_shapes(std::string& text);

/// The triangles, brought to the unit and the place that their stand-in has got.
Given_triangles placed_like(Given_triangles triangles, const TopoDS_Face& stand_in);

}  // namespace whittle::step
