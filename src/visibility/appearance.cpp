// SPDX-License-Identifier: GPL-3.0-or-later
#include "visibility/appearance.h"

#include <numeric>

#include "support/parallel.h"

namespace whittle::internal {
namespace {

constexpr std::size_t appearance_views = 48;
constexpr std::size_t appearance_side = 224;

}  // namespace

Appearance::Appearance(const Box& box, const std::vector<Drawn_mesh>& meshes)
    : views_(box, appearance_views, appearance_side), depths_(appearance_views) {
  parallel_for(views_.size(), 1, [&](std::size_t view) { depths_[view] = render(view, meshes); });
  for (const std::vector<float>& depths : depths_)
    covered_ += static_cast<double>(
        std::count_if(depths.begin(), depths.end(), [](float z) { return z != empty_pixel; }));
}

std::vector<float> Appearance::render(std::size_t view,
                                      const std::vector<Drawn_mesh>& meshes) const {
  std::vector<float> depths(views_.side() * views_.side(), empty_pixel);
  views_.rasterize(view, meshes,
                   [&](std::size_t pixel, float depth, Index /*drawn*/, Index /*face*/,
                       const Vec3& /*at*/) { depths[pixel] = std::min(depths[pixel], depth); });
  return depths;
}

double Appearance::error_in(std::size_t view, const std::vector<float>& depths) const {
  double sum = 0;
  for (std::size_t pixel = 0; pixel < depths.size(); ++pixel)
    sum += difference(depths[pixel], depths_[view][pixel]);
  return sum / covered_;
}

double Appearance::visible_error(const std::vector<Drawn_mesh>& meshes) const {
  std::vector<double> errors(views_.size());
  parallel_for(views_.size(), 1,
               [&](std::size_t view) { errors[view] = error_in(view, render(view, meshes)); });
  return std::accumulate(errors.begin(), errors.end(), 0.0);
}

}  // namespace whittle::internal
