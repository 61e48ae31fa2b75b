// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "visibility/views.h"

namespace whittle::internal {

/// How a model looks from all round, as depth maps. Against it a result has a *visible error*: the
/// share of the covered pixels that only one of them covers, plus `depth_weight` times the mean
/// difference in depth, as a share of the diagonal.
class Appearance {
 public:
  /// It makes the two terms about equal on a coarse level.
  static constexpr double depth_weight = 3;

  /// `box` is around the meshes.
  Appearance(const Box& box, const std::vector<Drawn_mesh>& meshes);

  const Views& views() const { return views_; }
  const std::vector<float>& depths(std::size_t view) const { return depths_[view]; }
  /// Over all views; at least one.
  double covered_pixels() const { return covered_; }
  /// That of the convex parts of its surface, by Cauchy's formula.
  double outer_area() const {
    return 4 * covered_ / static_cast<double>(views_.size()) / square(views_.pixels_per_unit());
  }

  /// What one pixel adds to the visible error, times `covered_pixels`.
  double difference(float depth, float other) const {
    if (depth == other) return 0;
    return std::max(depth, other) == empty_pixel
               ? 1
               : depth_weight * std::abs(depth - other) / static_cast<double>(views_.side());
  }
  /// One view's part of the visible error.
  double error_in(std::size_t view, const std::vector<float>& depths) const;
  double visible_error(const std::vector<Drawn_mesh>& meshes) const;

 private:
  std::vector<float> render(std::size_t view, const std::vector<Drawn_mesh>& meshes) const;

  Views views_;
  std::vector<std::vector<float>> depths_;
  double covered_ = 1;
};

}  // namespace whittle::internal
