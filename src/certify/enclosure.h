// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <vector>

#include "geometry/triangle_tree.h"
#include "whittle/internal/wedge_mesh.h"

namespace whittle::internal {

/// A solid that a hull must contain. A hull that never touches its surface, and is around each
/// piece of it, does.
class Enclosure {
 public:
  /// A hull also stays `margin` away, which covers any rounding of either. `solid` must outlive
  /// this.
  Enclosure(const Wedge_mesh& solid, double margin)
      : solid_(solid), tree_(solid.positions, solid.triangles), margin_(margin) {}

  /// Exactly, beyond the margin: whether a face of the hull has no point in common with the solid's
  /// surface.
  bool is_clear(const Corners& face) const;
  /// Exactly: whether a closed hull, all of whose faces are clear, contains the solid.
  bool is_inside(const std::vector<Vec3>& positions, const std::vector<Triangle>& triangles) const;

  /// The same for the solid's surface alone, which may be any soup.
  bool has_surface_inside(const std::vector<Vec3>& positions,
                          const std::vector<Triangle>& triangles) const;

 private:
  /// Longer than any way out of the solid and the hull.
  double reach_around(const std::vector<Vec3>& positions,
                      const std::vector<Triangle>& triangles) const;

  const Wedge_mesh& solid_;
  Triangle_tree tree_;
  double margin_;
};

}  // namespace whittle::internal
