// SPDX-License-Identifier: GPL-3.0-or-later
#include "visibility/exposure.h"

#include <atomic>

#include "geometry/predicates.h"
#include "geometry/triangle_tree.h"
#include "support/parallel.h"
#include "visibility/views.h"
#include "visibility/voxel_grid.h"

namespace whittle::internal {
namespace {

/// The way of a ball of this many cells' diameter passes through empty cells: each of its points is
/// within half a diagonal of a centre, which must be half a cell from the faces.
constexpr double cells_per_opening = 2.75;
/// A face looks this many cells far for the outside.
constexpr double sight_in_cells = 2.5;
constexpr std::size_t exposure_views = 64;
constexpr std::size_t exposure_side = 384;

class Exposure {
 public:
  Exposure(const std::vector<Vec3>& positions, const std::vector<Triangle>& triangles,
           const std::vector<Triangle>& walls, const std::vector<bool>& opaque, double opening)
      : positions_(positions),
        triangles_(triangles),
        opaque_(opaque),
        box_(bounding_box(positions, triangles)),
        tree_(positions, triangles),
        grid_(box_, opening / cells_per_opening, 2),
        exposed_(triangles.size()) {
    grid_.fill_near(positions, walls, 0.5);
    grid_.close(0);
  }

  std::vector<bool> run() {
    look_from_afar();
    parallel_for(triangles_.size(), 256, [&](std::size_t f) {
      if (!exposed_[f] && faces_outside(tree_.corners(static_cast<Index>(f)))) exposed_[f] = true;
    });
    return {exposed_.begin(), exposed_.end()};
  }

 private:
  void look_from_afar() {
    const Views views(box_, exposure_views, exposure_side);
    parallel_for(views.size(), 1, [&](std::size_t view) {
      std::vector<std::pair<float, Index>> nearest(views.side() * views.side(),
                                                   {empty_pixel, no_index});
      views.rasterize(
          view, {{&positions_, &triangles_, {}, 0}},
          [&](std::size_t pixel, float depth, Index /*drawn*/, Index face, const Vec3& /*at*/) {
            if (opaque_[face]) nearest[pixel] = std::min(nearest[pixel], {depth, face});
          });
      for (const auto& [depth, face] : nearest) {
        if (face != no_index) exposed_[face].store(true, std::memory_order_relaxed);
      }
    });
  }

  bool is_blocked(const Vec3& from, const Vec3& to) const {
    bool blocked = false;
    const Box box = box_of({from, to, to});
    tree_.for_each_near(box, [&](Index f) {
      const Corners t = tree_.corners(f);
      blocked =
          blocked || (opaque_[f] && box.overlaps(box_of(t)) && !is_flat(t) && meet(t, from, to));
    });
    return blocked;
  }

  /// Whether a point sees the nearest empty cell in one of the eight octants around it.
  bool sees_outside(const Vec3& p) const {
    std::array<std::pair<double, Vec3>, 8> nearest;
    nearest.fill({infinity, {}});
    const auto [low, high] = grid_.cells_in(Box{p, p}.widened(sight_in_cells * grid_.cell_size()));
    for (std::size_t z = low[2]; z <= high[2]; ++z) {
      for (std::size_t y = low[1]; y <= high[1]; ++y) {
        for (std::size_t x = low[0]; x <= high[0]; ++x) {
          if (grid_.is_solid(grid_.number({x, y, z}))) continue;
          const Vec3 way = grid_.center({x, y, z}) - p;
          auto& own = nearest[(way[0] > 0 ? 1 : 0) + (way[1] > 0 ? 2 : 0) + (way[2] > 0 ? 4 : 0)];
          own = std::min(own, {squared_length(way), way});
        }
      }
    }
    // The start is off the face, and off any that coincides with it.
    return std::any_of(nearest.begin(), nearest.end(), [&](const auto& way) {
      return way.first < infinity && !is_blocked(p + 1e-3 * way.second, p + way.second);
    });
  }

  /// It is probed at points a few cells apart.
  bool faces_outside(const Corners& t) const {
    const double side = longest_side(t);
    if (side < 2 * grid_.cell_size()) return sees_outside(centroid(t));
    const auto steps = [&](double size) {
      return static_cast<int>(size / (1.5 * grid_.cell_size())) + 1;
    };
    std::size_t k = 0;
    while (k < 2 && length(t[next_corner(k)] - t[k]) < side) ++k;
    const int rows = steps(2 * area(t) / side);
    for (int row = 0; row < rows; ++row) {
      const double up = (row + 0.5) / rows;
      const int columns = steps((1 - up) * side);
      for (int column = 0; column < columns; ++column) {
        if (sees_outside(point_at({t[k], t[next_corner(k)], t[previous_corner(k)]},
                                  {0, (1 - up) * (column + 0.5) / columns, up})))
          return true;
      }
    }
    return false;
  }

  const std::vector<Vec3>& positions_;
  const std::vector<Triangle>& triangles_;
  const std::vector<bool>& opaque_;
  Box box_;
  Triangle_tree tree_;
  Voxel_grid grid_;
  std::vector<std::atomic<bool>> exposed_;
};

}  // namespace

std::vector<bool> exposed_faces(const std::vector<Vec3>& positions,
                                const std::vector<Triangle>& triangles,
                                const std::vector<bool>& opaque, double opening) {
  assert(opaque.size() == triangles.size() && opening > 0);
  std::vector<Triangle> walls;
  for (std::size_t f = 0; f < triangles.size(); ++f) {
    if (opaque[f]) walls.push_back(triangles[f]);
  }
  return Exposure(positions, triangles, walls, opaque, opening).run();
}

}  // namespace whittle::internal
