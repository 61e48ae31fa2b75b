// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <functional>

#include "geometry/triangle.h"

namespace whittle::test {

using namespace internal;

/// `columns` x `rows` quads, placed by `at(u, v)` over the unit square.
Indexed_mesh grid(Index columns, Index rows, const std::function<Vec3(double, double)>& at);
/// The unit square in the plane z = 0.
Indexed_mesh plane(Index size);
/// A wavy height field over the unit square.
Indexed_mesh terrain(Index size);
/// The closed cube [-1, 1]^3, each side a grid.
Indexed_mesh cube(Index size);
/// A subdivided octahedron of 8 size^2 faces.
Indexed_mesh sphere(Index size, double radius = 1);
Indexed_mesh torus(Index rings, Index sides, double tube_radius = 0.35);
/// A bumpy sphere, torus or terrain, as the seed decides.
Indexed_mesh random_shape(unsigned seed);

/// A cone of two fans, which meet at its rim.
Indexed_mesh cone(Index sides);
/// A closed cylinder of long thin faces, as CAD programs export one.
Indexed_mesh cylinder(Index sides);
/// Wavy sheets that lie close above each other.
Indexed_mesh stacked_sheets(Index sheets, Index size);
/// Triangles that all share one edge.
Indexed_mesh book(Index pages);
/// The mesh, and one triangle far away.
Indexed_mesh with_outlier(const Indexed_mesh& mesh);

/// The faces whose centres `keeps` accepts.
Indexed_mesh faces_where(Indexed_mesh mesh, const std::function<bool(const Vec3&)>& keeps);
/// Every face gets vertices of its own.
Indexed_mesh as_soup(const Indexed_mesh& mesh);
/// Equal positions become one vertex.
Indexed_mesh joined(Indexed_mesh mesh);
Indexed_mesh moved(Indexed_mesh mesh, const std::function<Vec3(const Vec3&)>& map);
Indexed_mesh together(Indexed_mesh a, const Indexed_mesh& b);
void add_attribute(Indexed_mesh& mesh, const std::string& name, Attribute_kind kind,
                   const std::function<std::vector<double>(const Vec3&)>& at);

}  // namespace whittle::test
