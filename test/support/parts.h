// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <map>

#include "support/shapes.h"

// Machined parts of our own design.
namespace whittle::test {

/// A shape turned about a vertical axis. Its profile of (radius, height) starts on the top face,
/// and ends on the bottom face if it is a through hole.
struct Turned {
  Vec2 center;
  std::vector<Vec2> profile;
  int sides = 24;
};

/// A prism from z = 0 up to `height`.
Indexed_mesh machined(const std::vector<Vec2>& outline, double height,
                      const std::vector<Turned>& features);
std::vector<Vec2> rectangle(double width, double depth);
Turned drilled(const Vec2& center, double diameter, double height);
Indexed_mesh plate(int columns, int rows);

/// The cells of a box of the given size for which `solid` holds, as one surface.
Indexed_mesh voxels(const std::array<int, 3>& size,
                    const std::function<bool(int, int, int)>& solid);

/// The parts of Table 2 in Ho 1999, by their counts of features.
std::map<std::string, Indexed_mesh> table_parts();

/// A plate with a bore, a countersunk hole and a boss with a round foot, all of 96 sides.
Indexed_mesh flange();

/// Rotated at random and rounded to float, as an STL would hold it.
Indexed_mesh as_exported(Indexed_mesh mesh, unsigned seed);

}  // namespace whittle::test
