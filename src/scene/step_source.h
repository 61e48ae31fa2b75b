// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <functional>

#include "scene/scene_data.h"
#include "whittle/scene.h"

namespace whittle::internal {

/// A feature of an exact solid.
struct Exact_feature {
  /// By their labels `cad_face`.
  std::vector<Index> faces;
  double size;
  /// Whether it is only listed since it may be in the way of another.
  bool is_obstacle;
};

struct Step_source {
  std::filesystem::path path;
  /// Of the file's bytes.
  std::size_t hash;
  Read_options options;
  /// As it was read.
  std::size_t faces;
  /// The scene as it would be if its file lacked those of the features that OpenCASCADE can remove
  /// in a limited time. The faces that stay keep their labels. Nothing if the scene or its file has
  /// changed.
  std::optional<Scene_data> (*read_without)(const Scene_data& scene,
                                            const std::vector<Exact_feature>& features,
                                            std::vector<std::string>& warnings);
  /// What has been done to the scene since, in order.
  std::vector<std::function<void(Scene&)>> preparations = {};
};

/// Has `read_without` do the same to the scene that it reads.
inline void repeat_on_reading_again(Scene_data& scene, std::function<void(Scene&)> preparation) {
  if (!scene.step) return;
  Step_source source = *scene.step;
  source.preparations.push_back(std::move(preparation));
  scene.step = std::make_shared<const Step_source>(std::move(source));
}

}  // namespace whittle::internal
