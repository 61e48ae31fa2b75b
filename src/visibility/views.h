// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <vector>

#include "geometry/raster.h"
#include "geometry/transform.h"

namespace whittle::internal {

/// A mesh as it is drawn once. The arrays must outlive this.
struct Drawn_mesh {
  const std::vector<Vec3>* positions;
  const std::vector<Triangle>* triangles;
  Transform placement;
  /// The caller's number for it.
  std::size_t mesh;
};

/// Orthographic views of a box, from directions that are spread evenly all round.
class Views {
 public:
  Views(const Box& box, std::size_t count, std::size_t side);

  std::size_t size() const { return screens_.size(); }
  /// In pixels; the box's diagonal just fits.
  std::size_t side() const { return side_; }
  double pixels_per_unit() const { return pixels_per_unit_; }
  /// From the world to x, y and depth, all in pixels.
  const Transform& to_screen(std::size_t view) const { return screens_[view]; }

  /// Calls `visit(pixel, depth, drawn, face, barycentric)` for every fragment, hidden or not.
  template <class Visit>
  void rasterize(std::size_t view, const std::vector<Drawn_mesh>& meshes,
                 const Visit& visit) const {
    std::vector<Vec3> screen;
    for (Index i = 0; i < meshes.size(); ++i) {
      const Transform map = screens_[view].after(meshes[i].placement);
      screen.resize(meshes[i].positions->size());
      for (std::size_t v = 0; v < screen.size(); ++v)
        screen[v] = map.point((*meshes[i].positions)[v]);
      for (Index f = 0; f < meshes[i].triangles->size(); ++f) {
        const Corners t = corners_of(screen, (*meshes[i].triangles)[f]);
        for_each_covered_pixel(t, side_, [&](std::size_t pixel, const Vec3& b) {
          visit(pixel, static_cast<float>(dot(b, {t[0][2], t[1][2], t[2][2]})), i, f, b);
        });
      }
    }
  }

 private:
  std::size_t side_;
  double pixels_per_unit_;
  std::vector<Transform> screens_;
};

/// The depth of a pixel that nothing covers.
constexpr float empty_pixel = std::numeric_limits<float>::infinity();

}  // namespace whittle::internal
