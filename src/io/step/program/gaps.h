// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <Poly_Triangulation.hxx>
#include <array>
#include <vector>

namespace whittle::step {

using Nodes = std::array<int, 3>;

/// OpenCASCADE leaves out the triangles of a face where that is very narrow. This gives its own,
/// and as many more as it takes to reach every segment of the outline, which has the face on its
/// left.
std::vector<Nodes> triangles_without_gaps(const Poly_Triangulation& mesh,
                                          const std::vector<std::array<int, 2>>& outline);

}  // namespace whittle::step
