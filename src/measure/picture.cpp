// SPDX-License-Identifier: GPL-3.0-or-later
#include "measure/picture.h"

#include <fmt/format.h>

#include "image/lettering.h"

namespace whittle::internal {
namespace {

Vec3 heat(double share) {
  constexpr std::array<Vec3, 4> ramp{
      {{0.2, 0.35, 0.85}, {0.45, 0.85, 0.85}, {1, 0.9, 0.3}, {0.85, 0.1, 0.1}}};
  const double at = std::clamp(3 * share, 0.0, 2.999);
  const auto step = static_cast<std::size_t>(at);
  return ramp[step] + (at - std::floor(at)) * (ramp[step + 1] - ramp[step]);
}

}  // namespace

Shader lit(const Scene_surface& surface, const Camera& camera) {
  return [&surface, camera](const Pixel_hit& f) {
    const Vec3 color = surface.has_color() ? surface.color(f) : Vec3{0.86, 0.85, 0.82};
    return camera.lighting(surface.shading_normal(f)) * color;
  };
}

void draw_panel(const Scene_surface& surface, const Camera& camera, std::size_t panel,
                Bitmap& picture) {
  const Shader shader = lit(surface, camera);
  draw(
      surface, camera,
      [&](const Pixel_hit& f) { return panel == 0 ? shader(f) : with_edges(shader(f), f); },
      panel_size, {panel * panel_size, 0}, picture);
}

void draw_labels(const std::vector<Picture_label>& labels, const Camera& camera, Bitmap& picture) {
  std::vector<Box> taken;
  for (const Picture_label& label : labels) {
    const Vec3 offset = (0.5 / camera.radius) * (label.position - camera.center);
    const Vec3 middle =
        panel_size * Vec3{0.5 + dot(offset, camera.right), 0.5 - dot(offset, camera.up), 0};
    const Vec3 half{0.5 * static_cast<double>(letter_width * label.text.size()),
                    0.5 * letter_height, 0};
    const Box box{middle - half, middle + half};
    const Box panel{{}, {panel_size, panel_size, 0}};
    if (!panel.contains(box.low) || !panel.contains(box.high) ||
        std::any_of(taken.begin(), taken.end(),
                    [&](const Box& other) { return other.overlaps(box); }))
      continue;
    taken.push_back(box);
    draw_text(label.text, static_cast<std::size_t>(box.low[0]),
              static_cast<std::size_t>(box.low[1]), picture);
  }
}

Bitmap comparison_picture(const Scene_surface& a, const Scene_surface& b, double largest,
                          const Camera& camera) {
  Bitmap picture(3 * panel_size, panel_size);
  draw_panel(a, camera, 0, picture);
  draw_panel(b, camera, 1, picture);
  // Rounding is not shown as error.
  const double scale = std::max(largest, 1e-6 * a.box().diagonal());
  const Shader error = [&](const Pixel_hit& f) {
    Scene_point near;
    const double distance = std::sqrt(a.move_to_closest(b.point(f), near));
    return (0.5 + 0.5 * camera.lighting(b.normal(f))) * heat(distance / scale);
  };
  draw(b, camera, error, panel_size, {2 * panel_size, 0}, picture);
  for (std::size_t x = 0; x < panel_size / 2; ++x) {
    for (std::size_t y = panel_size - 14; y < panel_size - 6; ++y)
      picture.set(2 * panel_size + panel_size / 4 + x, y,
                  heat(2.0 * static_cast<double>(x) / panel_size));
  }
  draw_text("0", 2 * panel_size + panel_size / 4 - 20, panel_size - 18, picture);
  draw_text(fmt::format("{:.3g}", scale), 2 * panel_size + 3 * panel_size / 4 + 8, panel_size - 18,
            picture);
  return picture;
}

}  // namespace whittle::internal
