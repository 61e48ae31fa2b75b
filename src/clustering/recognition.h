// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <vector>

#include "clustering/patch_layout.h"
#include "clustering/primitive.h"

namespace whittle::internal {

/// The surfaces that a CAD program tessellated into a mesh.
struct Recognition {
  struct Surface {
    Primitive primitive;
    /// -1 if the faces look toward its concave side.
    double side = 1;
    std::vector<Index> faces = {};

    bool is_known() const { return primitive.kind != Surface_kind::free_form; }
    /// The outward unit normal near a point; zero if it is free-form.
    Vec3 normal(const Vec3& p) const {
      return is_known() ? side * primitive.offset(p).normal : Vec3{};
    }
  };

  std::vector<Surface> surfaces;
  std::vector<Index> surface_of_face;
  /// Faces that lie in one plane, side by side, have the same number.
  std::vector<Index> facet_of_face;
  /// How far rounding may have put a vertex off its surface.
  double tolerance = 0;

  const Surface& at(Index face) const { return surfaces[surface_of_face[face]]; }
  Partition partition() const { return {surface_of_face, std::vector<Vec3>(surfaces.size())}; }
  /// Whether the surfaces of two faces meet at an angle at a point.
  bool is_sharp(const Wedge_mesh& mesh, Index f, Index g, const Vec3& p) const;
};

/// Whether the faces of a file that lie side by side in one plane are one surface.
enum class Coplanar_faces { joined, apart };

/// It takes `Wedge_mesh::cad_faces` as given, if there are any. `rounding` is that of the
/// coordinates, beyond what they show.
Recognition recognise(const Wedge_mesh& mesh, double rounding = 0,
                      Coplanar_faces coplanar = Coplanar_faces::joined);

}  // namespace whittle::internal
