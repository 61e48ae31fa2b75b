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
  static constexpr std::uint8_t all_directions = 0x7f;

  explicit Facing(const Wedge_mesh& original);

  /// Gives the vertices of the original their bits.
  void mark(Corner_table& original) const;

  /// The bits of one of its faces, by a normal of any length.
  unsigned of_face(const Vec3& normal) const {
    // The sum of the magnitudes stands in for the length, which would take a root.
    const double size = std::abs(normal[0]) + std::abs(normal[1]) + std::abs(normal[2]);
    return size > 0 ? faced_by(normal, least_cosine * size) : all_directions;
  }

  /// The open box of the normals that face the axes among `bits`.
  static Box normals_that_face(unsigned bits) {
    constexpr std::array<double, 2> least{-infinity, 0};
    Box box;
    for (unsigned d = 0; d < 3; ++d) {
      box.low[d] = least[bits >> d & 1U];
      box.high[d] = -least[bits >> (3 + d) & 1U];
    }
    return box;
  }
  static bool has_up(unsigned bits) { return (bits & 1U << 6U) != 0; }
  const Vec3& up() const { return up_; }

  bool allows(unsigned agreed, const Vec3& normal) const {
    return agreed == 0 || (agreed & ~faced_by(normal, 0)) == 0;
  }
  bool allows(const Corner_table& mesh, std::uint8_t first, Index second, Index third,
              const Vec3& normal) const {
    return allows(first & mesh.vertices[second].facing & mesh.vertices[third].facing, normal);
  }

 private:
  /// A face counts for an axis above this. Without a margin, a surface that is nearly square to the
  /// axis could not tilt at all.
  static constexpr double least_cosine = 0.3;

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
