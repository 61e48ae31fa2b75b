// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

// Where parts, tunnels or locks hold many faces, a count is met by distorting the rest of the
// model. Errors here are the rms errors of single collapses, as shares of the model's size.
namespace whittle::internal {

/// A model is saturated once this share of its free vertices has no valid edge.
constexpr double saturated_share = 0.125;

/// What no collapse in a saturated model may pass. An even mesh has edges of a few times the
/// model's size over the root of its faces, and an error of that length leaves nothing of its
/// shape.
inline double largest_useful_error(std::size_t faces) {
  constexpr double in_edges = 1.5;
  constexpr double least = 0.01;
  return std::max(least, in_edges / std::sqrt(static_cast<double>(faces)));
}

/// How a run's largest error grew as its faces went.
class Error_history {
 public:
  void add(std::size_t faces, double error) { steps_.push_back({faces, error}); }

  /// Of a run that could go no further: the fewest faces at which its error had not yet jumped,
  /// unless it never did.
  std::optional<std::size_t> faces_before_error_jump() const {
    // Half the faces usually have twice the error. An error under this share does no harm.
    constexpr double most_growth = 2;
    constexpr double harmless_error = 0.004;
    // A handful of faces is no model, however it is reached.
    constexpr std::size_t least_floor = 100;
    const Step& last = steps_.back();
    std::size_t sound = steps_.front().faces;
    double limit = harmless_error;
    for (const Step& step : steps_) {
      if (step.faces >= 2 * last.faces) limit = std::max(limit, most_growth * step.error);
      if (step.error <= limit) sound = step.faces;
    }
    return last.faces >= least_floor && last.error > 2 * limit ? std::optional(sound)
                                                               : std::nullopt;
  }

 private:
  struct Step {
    std::size_t faces;
    double error;
  };
  std::vector<Step> steps_;
};

}  // namespace whittle::internal
