// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "measure/scene_surface.h"

namespace whittle::internal {

/// The rms of some errors, from their squares.
struct Squares {
  double count = 0;
  double sum = 0;
  double sum_of_squares = 0;

  void add(double squared_error) { add({1, squared_error, square(squared_error)}); }
  void add(const Squares& other) {
    *this = {count + other.count, sum + other.sum, sum_of_squares + other.sum_of_squares};
  }
  double rms() const { return std::sqrt(sum / count); }
  /// The 95% confidence interval of the rms, taking the errors as independent. `quantile` is
  /// Student's.
  Vec2 interval(double quantile = 1.96) const {
    const double mean = sum / count;
    const double margin =
        quantile *
        std::sqrt(std::max(0.0, sum_of_squares / count - square(mean)) / std::max(1.0, count - 1));
    return {std::sqrt(std::max(0.0, mean - margin)), std::sqrt(mean + margin)};
  }
};

struct Sampled_errors {
  Squares distance;
  Squares color;
  Squares normal;
  double largest = 0;
};

enum class Measured { shape, shape_and_looks };

/// A surface with points spread over it, which may serve several comparisons.
struct Sampled_surface {
  Sampled_surface(const Scene_surface& whole, std::size_t count)
      : surface(whole), samples(whole.sample(count)) {}

  const Scene_surface& surface;
  std::vector<Scene_point> samples;
};

/// Errors between each surface's samples and their closest points on the other. Throws
/// `Input_error` if one has no area.
Sampled_errors sample_errors(const Sampled_surface& a, const Sampled_surface& b, Measured measured);

/// The squared difference in luminance, for each of the 24 views from the corners of a
/// rhombicuboctahedron (Lindstrom and Turk 2000).
Squares image_errors(const Scene_surface& a, const Scene_surface& b);

}  // namespace whittle::internal
