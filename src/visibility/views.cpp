// SPDX-License-Identifier: GPL-3.0-or-later
#include "visibility/views.h"

namespace whittle::internal {

Views::Views(const Box& box, std::size_t count, std::size_t side)
    : side_(side),
      pixels_per_unit_(static_cast<double>(side - 4) / (box.diagonal() > 0 ? box.diagonal() : 1)) {
  // A Fibonacci spiral, turned off the axes, along which the planes of parts would be seen edge-on.
  constexpr double golden_angle = 2.399963229728653;
  const Transform tilt{{Vec3{2.0 / 7, 3.0 / 7, 6.0 / 7}, Vec3{3.0 / 7, -6.0 / 7, 2.0 / 7},
                        Vec3{6.0 / 7, 2.0 / 7, -3.0 / 7}},
                       {}};
  for (std::size_t i = 0; i < count; ++i) {
    const double z = 1 - static_cast<double>(2 * i + 1) / static_cast<double>(count);
    const double angle = golden_angle * static_cast<double>(i);
    const Vec3 right = tilt.direction({-std::sin(angle), std::cos(angle), 0});
    const double radius = std::sqrt(1 - z * z);
    const Vec3 ahead = tilt.direction({radius * std::cos(angle), radius * std::sin(angle), z});
    Transform screen =
        Transform::scaling(pixels_per_unit_)
            .after(Transform{{right, cross(ahead, right), ahead}, box.center()}.inverse());
    screen.shift += 0.5 * static_cast<double>(side - 1) * Vec3{1, 1, 0};
    screens_.push_back(screen);
  }
}

}  // namespace whittle::internal
