// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <functional>
#include <optional>

#include "geometry/triangle.h"
#include "image/bitmap.h"
#include "measure/scene_surface.h"

namespace whittle::internal {

/// An orthographic view onto a square image.
struct Camera {
  Vec3 center;
  /// Unit vectors; `toward` points at the viewer.
  Vec3 right;
  Vec3 up;
  Vec3 toward;
  /// Half of what the image spans.
  double radius;

  /// Looks from `direction` at the sphere around `box`.
  static Camera looking_from(const Vec3& direction, const Vec3& upward, const Box& box);
  /// Looks at the mesh's broadest side, a little from above, and fills the image with it.
  /// With `direction`, it looks from there, and z is up.
  static Camera framing(const Scene_surface& surface,
                        const std::optional<Vec3>& direction = std::nullopt);

  /// Brightness under a light above the viewer's left shoulder. Both sides of a face are lit.
  double lighting(const Vec3& normal) const;
};

/// What a pixel shows.
struct Pixel_hit : Scene_point {
  /// In pixels, to the nearest side of the face.
  double edge_distance = 0;
  double depth = -infinity;
};

using Shader = std::function<Vec3(const Pixel_hit&)>;

/// Draws the mesh on white, smoothed by four samples a pixel, into a square of `picture`.
void draw(const Scene_surface& surface, const Camera& camera, const Shader& shader,
          std::size_t size, const std::array<std::size_t, 2>& corner, Bitmap& picture);

/// Darkens `color` where the fragment lies on an edge.
inline Vec3 with_edges(const Vec3& color, const Pixel_hit& fragment) {
  return std::min(1.0, 0.35 + 0.6 * fragment.edge_distance) * color;
}

}  // namespace whittle::internal
