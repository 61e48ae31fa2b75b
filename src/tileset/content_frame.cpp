// SPDX-License-Identifier: GPL-3.0-or-later
#include "tileset/content_frame.h"

#include <fmt/format.h>

#include "scene/frames.h"

namespace whittle::internal {
namespace {

/// Rounding to this share of a short edge tilts a face by under a degree.
constexpr double step_in_edge = 1.0 / 128;
/// A coarse model may have small details too.
constexpr double step_in_model = 1.0 / (1 << 16);
/// Scanners let their blocks overlap by about a fifth of an edge.
constexpr double crack_in_edge = 0.45;
/// In metres. There the globe is 200 m below the plane that touches it at the origin.
constexpr double farthest_from_origin = 50e3;

/// East, north and up at a place, in earth-centred coordinates.
Transform on_globe(const Geographic_position& place) {
  constexpr double equator_radius = 6378137;
  constexpr double flattening = 1 / 298.257223563;
  constexpr double squared_eccentricity = flattening * (2 - flattening);
  const double latitude = radians(place.latitude);
  const double longitude = radians(place.longitude);
  const Vec3 east{-std::sin(longitude), std::cos(longitude), 0};
  const Vec3 up{std::cos(latitude) * std::cos(longitude), std::cos(latitude) * std::sin(longitude),
                std::sin(latitude)};
  const double curvature_radius =
      equator_radius / std::sqrt(1 - squared_eccentricity * square(up[2]));
  return {{east, cross(up, east), up},
          (curvature_radius + place.height) * up -
              Vec3{0, 0, squared_eccentricity * curvature_radius * up[2]}};
}

}  // namespace

Transform y_up_to_z_up() { return conversion({1, false}, {1, true}); }

Content_frame::Content_frame(const Transform& to_gltf, const Box& box, double short_edge,
                             Compression compression)
    : from_model_(to_gltf) {
  const Box own = to_gltf.box(box);
  // A model near zero keeps its very numbers. So do floats far from it, less a float.
  const Vec3 middle = rounded_to_float(own.center());
  for (std::size_t d = 0; d < 3; ++d)
    offset_[d] = std::abs(middle[d]) > 2 * own.diagonal() ? middle[d] : 0;
  from_model_.shift -= offset_;
  const Box moved = from_model_.box(box);
  double farthest = 0;
  for (std::size_t d = 0; d < 3; ++d) farthest = std::max({farthest, -moved.low[d], moved.high[d]});
  const double edge = short_edge * to_gltf.stretch();
  crack_width_ = crack_in_edge * edge;
  loses_detail_ = float_step * farthest > edge / 16;
  // The mantissa of a compressed number has 23 bits.
  const double step = std::max(std::min(step_in_edge * edge, step_in_model * own.longest_side()),
                               2.1 * float_step * farthest);
  if (compression != Compression::none && step > 1e-30) step_ = std::ldexp(1.0, std::ilogb(step));
}

Vec3 Content_frame::stored(const Vec3& p) const {
  if (!step_) return rounded_to_float(p);
  const double step = *step_;
  return {step * std::round(p[0] / step) + 0.0, step * std::round(p[1] / step) + 0.0,
          step * std::round(p[2] / step) + 0.0};
}

Transform Content_frame::root_transform(const std::optional<Geographic_position>& origin,
                                        std::vector<std::string>& warnings) const {
  Transform placement;
  placement.shift = y_up_to_z_up().point(offset_);
  if (!origin) return placement;
  Vec3& shift = placement.shift;
  if (std::hypot(shift[0], shift[1]) > farthest_from_origin) {
    warnings.push_back(
        fmt::format("the model lies far from its zero, so --origin is taken to be its point {} m "
                    "east and {} m north of that",
                    shift[0] + 0.0, shift[1] + 0.0));
    shift = {0, 0, shift[2]};
  }
  return on_globe(*origin).after(placement);
}

}  // namespace whittle::internal
