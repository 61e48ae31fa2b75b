// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "plan/plan.h"
#include "scene/scene_data.h"
#include "whittle/texture.h"

namespace whittle::internal {

/// A level of a chain is seen from afar, so a bake gives it fewer texels.
enum class Seen { from_near, from_afar };

struct Bake_order {
  Bake_options options;
  /// Of the original's faces, that the result has.
  double share;
  Seen seen;
  /// Whether faces may span several materials.
  bool is_proxy;
};

/// The stages that read or write images. A run is handed them, so that a program which only
/// simplifies links no codec.
struct Texture_stages {
  /// Returns warnings.
  std::vector<std::string> (*fill)(Scene_data& scene);
  void (*check_memory_for_bake)(const Scene_data& scene, const Plan& plan);
  void (*check_bakeable)(const Scene_data& scene);
  void (*strip_looks)(Scene_data& scene);
  void (*bake)(const Scene_data& original, const Bake_order& order, Scene_data& result,
               std::vector<std::string>& warnings);
};

/// Runs one of the public calls on the data.
template <class Call>
auto as_scene(Scene_data& data, const Call& call) {
  Scene scene = scene_of(std::move(data));
  auto result = call(scene);
  data = std::move(data_of(scene));
  return result;
}

}  // namespace whittle::internal
