// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "mesh/corner_table.h"

namespace whittle::internal {

/// Keeps faces from turning away from the original surface, however many small turns add up.
///
/// Each vertex has a bit for each of a few directions that all the original faces which it stands
/// for clearly face. A face must face whatever its three vertices agree on. The directions are the
/// six of the axes, and "up" if the mesh is a height field.
class Facing {
 public:
  explicit Facing(const Wedge_mesh& original);

  /// The bits of a vertex of the original.
  std::uint8_t of_star(const Corner_table& mesh, Index v, const Star& star) const;

  bool allows(const Corner_table& mesh, std::uint8_t first, Index second, Index third,
              const Vec3& normal) const {
    const unsigned agreed = first & mesh.vertices[second].facing & mesh.vertices[third].facing;
    return (agreed & ~faced_by(normal, 0)) == 0;
  }

 private:
  /// Along the axes, the normal must exceed `margin`.
  unsigned faced_by(const Vec3& normal, double margin) const {
    unsigned bits = dot(normal, up_) > 0 ? 1U << 6U : 0;
    for (unsigned d = 0; d < 3; ++d)
      bits |= (normal[d] > margin ? 1U << d : 0) | (normal[d] < -margin ? 8U << d : 0);
    return bits;
  }

  /// Zero unless every face of the original faces it.
  Vec3 up_{};
};

}  // namespace whittle::internal
