// SPDX-License-Identifier: GPL-3.0-or-later
#include "measure/render.h"

#include "geometry/raster.h"
#include "support/parallel.h"

namespace whittle::internal {

Camera Camera::looking_from(const Vec3& direction, const Vec3& upward, const Box& box) {
  const Vec3 toward = normalized(direction);
  const Vec3 right = normalized(cross(upward, toward));
  return {box.center(), right, cross(toward, right), toward,
          box.diagonal() > 0 ? box.diagonal() / 2 : 1};
}

Camera Camera::framing(const Scene_surface& surface, const std::optional<Vec3>& direction) {
  const Box box = surface.box();
  const Vec3 size = box.size();
  const bool thin_in_x = size[0] < 0.3 * std::min(size[1], size[2]);
  const bool thin_in_y = size[1] < 0.3 * std::min(size[0], size[2]);
  Camera camera =
      thin_in_y ? looking_from({0.3, 1, 0.6}, {0, 0, -1}, box)
                : looking_from(thin_in_x ? Vec3{1, 0.4, 0.4} : Vec3{0.4, 0.4, 1}, {0, 1, 0}, box);
  if (direction)
    camera = looking_from(
        *direction, std::abs(normalized(*direction)[2]) > 0.99 ? Vec3{0, 1, 0} : Vec3{0, 0, 1},
        box);
  Box seen;
  for (const Scene_surface::Instance& instance : surface.instances()) {
    const Indexed_mesh& mesh = instance.surface->mesh();
    const Transform view = Transform{
        {{{camera.right[0], camera.up[0], 0},
          {camera.right[1], camera.up[1], 0},
          {camera.right[2], camera.up[2], 0}}},
        {}}.after({instance.placement.axes, instance.placement.shift - camera.center});
    if (instance.surface->part().placements.size() > 1) {
      seen.add(view.box(instance.surface->box()));
      continue;
    }
    for (const Triangle& t : mesh.triangles)
      seen.add(box_of(view.corners(corners_of(mesh.positions, t))));
  }
  camera.center += seen.center()[0] * camera.right + seen.center()[1] * camera.up;
  if (seen.longest_side() > 0) camera.radius = 0.54 * seen.longest_side();
  return camera;
}

double Camera::lighting(const Vec3& normal) const {
  const Vec3 facing = dot(normal, toward) < 0 ? -normal : normal;
  return 0.25 + 0.75 * std::max(0.0, dot(facing, normalized(toward + 0.5 * up - 0.4 * right)));
}

namespace {

/// Keeps the nearest face at each pixel of a `size` x `size` image, row by row from the top.
void rasterize(const Scene_surface& surface, Index instance, const Camera& camera, std::size_t size,
               std::vector<Pixel_hit>& fragments) {
  const Indexed_mesh& mesh = surface.instances()[instance].surface->mesh();
  const double half = 0.5 * static_cast<double>(size);
  std::vector<Vec3> screen;
  for (const Vec3& position : mesh.positions) {
    const Vec3 p = (half / camera.radius) *
                   (surface.instances()[instance].placement.point(position) - camera.center);
    screen.push_back(
        {half - 0.5 + dot(p, camera.right), half - 0.5 - dot(p, camera.up), dot(p, camera.toward)});
  }
  for (Index f = 0; f < mesh.triangles.size(); ++f) {
    const Corners t = corners_of(screen, mesh.triangles[f]);
    for_each_covered_pixel(t, size, [&](std::size_t pixel, const Vec3& b) {
      const double depth = dot(b, {t[0][2], t[1][2], t[2][2]});
      if (!(depth > fragments[pixel].depth)) return;
      double to_edge = infinity;
      for (std::size_t k = 0; k < 3; ++k) {
        const Vec3 side = t[next_corner(k)] - t[previous_corner(k)];
        to_edge = std::min(to_edge, b[k] / std::sqrt(square(side[0]) + square(side[1])));
      }
      fragments[pixel] = {{instance, f, b}, to_edge * std::abs(area_normal(t)[2]), depth};
    });
  }
}

}  // namespace

void draw(const Scene_surface& surface, const Camera& camera, const Shader& shader,
          std::size_t size, const std::array<std::size_t, 2>& corner, Bitmap& picture) {
  std::vector<Pixel_hit> fragments(4 * size * size);
  for (Index i = 0; i < surface.instances().size(); ++i)
    rasterize(surface, i, camera, 2 * size, fragments);
  parallel_for(size, 8, [&](std::size_t y) {
    for (std::size_t x = 0; x < size; ++x) {
      Vec3 sum{};
      for (std::size_t i = 0; i < 4; ++i) {
        const Pixel_hit& fragment = fragments[(2 * y + i / 2) * 2 * size + 2 * x + i % 2];
        sum += fragment.face == no_index ? Vec3{1, 1, 1} : shader(fragment);
      }
      picture.set(corner[0] + x, corner[1] + y, 0.25 * sum);
    }
  });
}

}  // namespace whittle::internal
