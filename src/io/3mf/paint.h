// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <array>
#include <map>

#include "io/3mf/xml.h"

namespace whittle::internal {

/// A slicer's brush divides a triangle, and codes the pieces in an attribute of it. A label can
/// only say which paint covers most of it, so the code is kept here for as long as the triangle
/// lasts.
using Partial_paint = std::map<std::array<Position, 3>, std::map<std::string, std::string>>;

/// Gives the mesh a label of its faces for each kind of paint on `triangles`, named as the XML
/// attribute. It is the extruder, or 1 to enforce and 2 to block a support or a seam, or else 0.
Partial_paint read_paint(const std::vector<pugi::xml_node>& triangles, Indexed_mesh& mesh);

bool is_paint(const Attribute& face_attribute);
/// The code for a whole triangle in one paint.
std::string paint_code(double label);

}  // namespace whittle::internal
