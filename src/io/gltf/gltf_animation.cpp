// SPDX-License-Identifier: GPL-3.0-or-later
#include "io/gltf/gltf_animation.h"

#include <fmt/format.h>

#include <numeric>

namespace whittle::internal {

Transform from_parts(const double* translation, const double* rotation, const double* scale) {
  Transform result;
  for (std::size_t d = 0; d < 3; ++d) {
    Vec3& axis = result.axes[d];
    if (rotation != nullptr) {
      const Vec3 q{rotation[0], rotation[1], rotation[2]};
      axis += 2 * cross(q, cross(q, axis) + rotation[3] * axis);
    }
    if (scale != nullptr) axis = scale[d] * axis;
    if (translation != nullptr) result.shift[d] = translation[d];
  }
  return result;
}

Transform from_matrix(const double* columns) {
  const auto column = [&](std::size_t i) {
    return Vec3{columns[4 * i], columns[4 * i + 1], columns[4 * i + 2]};
  };
  return {{column(0), column(1), column(2)}, column(3)};
}

Transform Node_state::local_transform() const {
  if (matrix.size() == 16) return from_matrix(matrix.data());
  const auto given = [](const std::vector<double>& values, std::size_t size) {
    return values.size() == size ? values.data() : nullptr;
  };
  return from_parts(given(translation, 3), given(rotation, 4), given(scale, 3));
}

std::vector<Node_state> default_states(const Gltf_input& input) {
  std::vector<Node_state> states;
  for (std::size_t n = 0; n < input.model().nodes.size(); ++n) {
    const Gltf_fields node(input.json(), "nodes", n);
    states.push_back({node.numbers("matrix"), node.numbers("translation"), node.numbers("rotation"),
                      node.numbers("scale")});
  }
  return states;
}

Animation::Animation(Gltf_input& input, std::size_t index, Channels wanted) {
  const std::string place = fmt::format("animations[{}]", index);
  const Json& animation = input.json()["animations"][index];
  for (const Json& json : member(animation, "channels")) {
    const std::optional<Channel_target> target = target_of(json);
    if (!target) continue;
    const std::size_t node = target->node;
    const std::string& name = target->path;
    const auto path = name == "translation" ? &Node_state::translation
                      : name == "rotation"  ? &Node_state::rotation
                      : name == "scale"     ? &Node_state::scale
                      : name == "weights"   ? &Node_state::weights
                                            : nullptr;
    if (path == nullptr || (wanted == Channels::scales && path != &Node_state::scale) ||
        node >= input.model().nodes.size())
      continue;
    const Json& samplers = member(animation, "samplers");
    const Json& sampler =
        samplers.at(checked_index(member(json, "sampler"), samplers.size(), place + ", sampler"));
    const auto numbers = [&](const char* key) {
      return input
          .accessor(checked_index(member(sampler, key), input.model().accessors.size(), place))
          .take_real();
    };
    const Json& kind = member(sampler, "interpolation");
    Channel channel{node, path,
                    kind == "STEP"          ? Interpolation::step
                    : kind == "CUBICSPLINE" ? Interpolation::cubic
                                            : Interpolation::linear,
                    numbers("input"), numbers("output")};
    if (channel.times.empty() || !std::is_sorted(channel.times.begin(), channel.times.end()))
      continue;
    duration_ = std::max(duration_, channel.times.back());
    channels_.push_back(std::move(channel));
  }
}

std::vector<double> Animation::Channel::at(double time) const {
  // A cubic key is its tangent in, its value and its tangent out.
  const std::size_t rows = interpolation == Interpolation::cubic ? 3 : 1;
  const std::size_t width = values.size() / (rows * times.size());
  time = std::clamp(time, times.front(), times.back());
  const auto key =
      static_cast<std::size_t>(std::upper_bound(times.begin(), times.end(), time) - times.begin()) -
      1;
  const std::size_t next = std::min(key + 1, times.size() - 1);
  const double span = times[next] - times[key];
  const double t =
      span > 0 && interpolation != Interpolation::step ? (time - times[key]) / span : 0;
  const double* from = values.data() + (rows * key + rows / 2) * width;
  const double* to = values.data() + (rows * next + rows / 2) * width;
  const bool turns = path == &Node_state::rotation;
  Vec2 shares{1 - t, t};
  if (interpolation == Interpolation::cubic) {
    shares = {(2 * t - 3) * t * t + 1, (3 - 2 * t) * t * t};
  } else if (turns) {
    const double cosine = std::inner_product(from, from + width, to, 0.0);
    const double angle = std::acos(std::min(1.0, std::abs(cosine)));
    if (angle > 1e-6) shares = {std::sin((1 - t) * angle), std::sin(t * angle)};
    shares[1] = std::copysign(shares[1], cosine);
  }
  std::vector<double> value(width);
  for (std::size_t j = 0; j < width; ++j) {
    value[j] = shares[0] * from[j] + shares[1] * to[j];
    if (interpolation == Interpolation::cubic)
      value[j] += span * t * (t - 1) * ((t - 1) * from[width + j] + t * (to - width)[j]);
  }
  const double size =
      turns ? std::sqrt(std::inner_product(value.begin(), value.end(), value.begin(), 0.0)) : 0;
  for (double& x : value) x = size > 0 ? x / size : x;
  return value;
}

void Animation::raise_to_largest_scales(std::vector<double>& nodes) const {
  for (const Channel& channel : channels_) {
    // Only a cubic can overshoot its keys.
    const int steps = channel.interpolation == Interpolation::cubic ? 16 : 1;
    for (std::size_t key = 0; key < channel.times.size() && channel.path == &Node_state::scale;
         ++key) {
      const double from = channel.times[key];
      const double span = channel.times[std::min(key + 1, channel.times.size() - 1)] - from;
      for (int step = 0; step < steps; ++step) {
        for (const double scale : channel.at(from + span * step / steps))
          nodes[channel.node] = std::max(nodes[channel.node], std::abs(scale));
      }
    }
  }
}

void Animation::apply(double time, std::vector<Node_state>& nodes) const {
  for (const Channel& channel : channels_) nodes[channel.node].*channel.path = channel.at(time);
}

}  // namespace whittle::internal
