// SPDX-License-Identifier: GPL-3.0-or-later
#include "io/gltf/gltf_document.h"

#include <charconv>

namespace whittle::internal {
namespace {
constexpr const char* pointer_extension = "KHR_animation_pointer";
constexpr std::string_view to_nodes = "/nodes/";
}  // namespace

std::optional<Channel_target> target_of(const Json& channel) {
  const Json& target = member(channel, "target");
  const Json& pointer = member(extension(target, pointer_extension), "pointer");
  if (!pointer.is_string()) {
    if (!member(target, "node").is_number_unsigned() || !member(target, "path").is_string())
      return std::nullopt;
    return Channel_target{target["node"], target["path"]};
  }
  const auto& text = pointer.get_ref<const std::string&>();
  if (text.rfind(to_nodes, 0) != 0) return std::nullopt;
  std::size_t node = 0;
  const auto [rest, error] =
      std::from_chars(text.data() + to_nodes.size(), text.data() + text.size(), node);
  if (error != std::errc() || *rest != '/') return std::nullopt;
  return Channel_target{node, rest + 1};
}

void set_target_node(Json& channel, std::size_t node) {
  const std::optional<Channel_target> old = target_of(channel);
  Json& target = channel["target"];
  if (old && member(extension(target, pointer_extension), "pointer").is_string()) {
    target["extensions"][pointer_extension]["pointer"] =
        std::string(to_nodes) + std::to_string(node) + "/" + old->path;
  } else {
    target["node"] = node;
  }
}

std::vector<std::string> foreign_extensions(const Json& json) {
  // Those of Khronos name a texture only in a material, and an image only in a texture.
  constexpr std::array<const char*, 7> known{
      "KHR_",     "EXT_texture_",    "EXT_materials_", meshopt_extension, instancing_extension,
      "MSFT_lod", "MSFT_texture_dds"};
  std::vector<std::string> foreign;
  for (const Json& used : member(json, "extensionsUsed")) {
    const std::string name = used.is_string() ? used.get<std::string>() : known[0];
    if (std::none_of(known.begin(), known.end(),
                     [&](const char* start) { return name.rfind(start, 0) == 0; }))
      foreign.push_back(name);
  }
  return foreign;
}

}  // namespace whittle::internal
