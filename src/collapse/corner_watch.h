// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <vector>

#include "mesh/corner_table.h"

namespace whittle::internal {

/// The original's vertices on creases, each held by the face that it is nearest to. A quadric sums
/// over area, and so lets the corners and small steps of a CAD part go for next to nothing; their
/// distance gives them a price.
class Corner_watch {
 public:
  /// The mesh must still be the original.
  explicit Corner_watch(const Corner_table& mesh);

  /// The largest squared distance of the points around an edge, if both ends went to `position`.
  double farthest(const Corner_table& mesh, const std::array<Index, 2>& ends,
                  const std::array<Star, 2>& stars, const Vec3& position) const;
  /// Call it before the mesh changes.
  void commit(const Corner_table& mesh, const std::array<Index, 2>& ends,
              const std::array<Star, 2>& stars, const Vec3& position);

 private:
  bool has_points(const Corner_table& mesh, const std::array<Star, 2>& stars) const;
  template <class Visit>
  void for_each_point(const Corner_table& mesh, const std::array<Index, 2>& ends,
                      const std::array<Star, 2>& stars, const Visit& visit) const;

  std::vector<Vec3> points_;
  /// Linked lists, by the names of the faces.
  std::vector<Index> first_;
  std::vector<Index> next_;
};

}  // namespace whittle::internal
