// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "geometry/transform.h"
#include "io/gltf/gltf_input.h"

namespace whittle::internal {

/// What an animation can change of a node. The lists are empty where glTF's default holds.
struct Node_state {
  std::vector<double> matrix;
  std::vector<double> translation;
  std::vector<double> rotation;
  std::vector<double> scale;
  /// Empty unless an animation has set them.
  std::vector<double> weights = {};

  Transform local_transform() const;
};

/// Each may be null.
Transform from_parts(const double* translation, const double* rotation, const double* scale);
Transform from_matrix(const double* columns);

std::vector<Node_state> default_states(const Gltf_input& input);

/// The channels of one animation.
class Animation {
 public:
  enum class Channels { all, scales };
  Animation(Gltf_input& input, std::size_t index, Channels wanted = Channels::all);

  /// In seconds.
  double duration() const { return duration_; }
  /// Before its first key and after its last, a channel holds that key's value.
  void apply(double time, std::vector<Node_state>& nodes) const;
  /// Raises each node's entry to the largest scale, along any axis, that a channel gives it.
  void raise_to_largest_scales(std::vector<double>& nodes) const;

 private:
  enum class Interpolation { step, linear, cubic };
  struct Channel {
    std::size_t node;
    std::vector<double> Node_state::*path;
    Interpolation interpolation;
    std::vector<double> times;
    std::vector<double> values;

    std::vector<double> at(double time) const;
  };

  std::vector<Channel> channels_;
  double duration_ = 0;
};

}  // namespace whittle::internal
