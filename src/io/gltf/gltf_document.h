// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <map>
#include <nlohmann/json.hpp>
#include <string>
#include <vector>

#include "scene/node_document.h"
#include "scene/scene_data.h"

namespace whittle::internal {

using Json = nlohmann::json;

/// A glTF file without its triangles. The JSON is kept as it was read, and every object keeps its
/// index, because an extension that we do not know may refer to any of them.
struct Gltf_document final : Node_document {
  /// The bytes of an accessor, unpacked from any view that it shared.
  struct Kept_accessor {
    std::string bytes;
    /// Set for a vertex attribute.
    std::optional<std::size_t> stride;
  };

  Json json = Json::object();
  /// Accessors and views that are missing here served triangles or images, and are made anew.
  std::map<std::size_t, Kept_accessor> accessors;
  std::map<std::size_t, std::string> views;
  /// For each mesh, the primitive that each of its part's groups came from.
  std::vector<std::vector<std::size_t>> primitive_of_group;

  std::shared_ptr<Node_document> copy() const override {
    return std::make_shared<Gltf_document>(*this);
  }
  void add_drawn_mesh(const Part& part) override;
  void stop_drawing(std::size_t node) override;
};

inline const Gltf_document& gltf_of(const Scene_data& scene) {
  assert(scene.gltf);
  return static_cast<const Gltf_document&>(*scene.gltf);
}

constexpr const char* meshopt_extension = "EXT_meshopt_compression";
constexpr const char* quantization_extension = "KHR_mesh_quantization";
constexpr const char* instancing_extension = "EXT_mesh_gpu_instancing";
constexpr const char* webp_extension = "EXT_texture_webp";

/// The member `key` of `object`, or an empty array if it has none.
inline const Json& member(const Json& object, const char* key) {
  static const Json none = Json::array();
  const auto found = object.find(key);
  return found == object.end() ? none : *found;
}

inline const Json& extension(const Json& object, const char* name) {
  return member(member(object, "extensions"), name);
}

/// The node that an animation's channel drives, and the rest of the path to its property.
struct Channel_target {
  std::size_t node;
  std::string path;
};
/// Nothing if it drives no node, by its own fields or by `KHR_animation_pointer`.
std::optional<Channel_target> target_of(const Json& channel);
void set_target_node(Json& channel, std::size_t node);

inline bool uses_extension(const Json& json, const char* name) {
  const Json& used = member(json, "extensionsUsed");
  return std::find(used.begin(), used.end(), name) != used.end();
}

/// The extensions in use that may refer to images and textures in ways that we do not know.
std::vector<std::string> foreign_extensions(const Json& json);

inline void require_extension(Json& json, const char* name) {
  for (const char* list : {"extensionsUsed", "extensionsRequired"}) {
    if (std::find(json[list].begin(), json[list].end(), name) == json[list].end())
      json[list].push_back(name);
  }
}

}  // namespace whittle::internal
