// SPDX-License-Identifier: GPL-3.0-or-later
#include "io/gltf/gltf_edits.h"

#include <numeric>

namespace whittle::internal {

void stop_drawing(Json& json, std::size_t node) {
  Json& own = json["nodes"][node];
  for (const char* key : {"mesh", "skin", "weights"}) own.erase(key);
  if (own.contains("extensions") && own["extensions"].is_object())
    own["extensions"].erase(instancing_extension);
  if (!json.contains("animations")) return;
  const auto erase_if = [](Json& list, const auto& holds) {
    list.erase(std::remove_if(list.begin(), list.end(), holds), list.end());
  };
  for (Json& animation : json["animations"]) {
    if (!member(animation, "channels").is_array() || member(animation, "channels").empty())
      continue;
    erase_if(animation["channels"], [&](const Json& channel) {
      const std::optional<Channel_target> target = target_of(channel);
      return target && target->node == node && target->path.rfind("weights", 0) == 0;
    });
  }
  erase_if(json["animations"],
           [](const Json& animation) { return member(animation, "channels").empty(); });
}

void Gltf_document::add_drawn_mesh(const Part& part) {
  assert(part.placements.size() == 1);
  Json node{{"name", "merged"}, {"mesh", member(json, "meshes").size()}};
  json["meshes"].push_back(
      {{"name", "merged"}, {"primitives", Json(part.groups.size(), Json::object())}});
  std::vector<std::size_t>& primitives = primitive_of_group.emplace_back(part.groups.size());
  std::iota(primitives.begin(), primitives.end(), 0);
  const Carrier carrier = part.carrier(0);
  const std::size_t number = member(json, "nodes").size();
  if (carrier.skin) node["skin"] = *carrier.skin;
  if (!carrier.skin && !carrier.mover) node["translation"] = part.placements[0].shift;
  json["nodes"].push_back(node);
  if (!carrier.skin && carrier.mover) {
    json["nodes"][*carrier.mover]["children"].push_back(number);
  } else if (!member(json, "scenes").empty()) {
    json["scenes"][json.value("scene", std::size_t{0})]["nodes"].push_back(number);
  }
}

void Gltf_document::stop_drawing(std::size_t node) { internal::stop_drawing(json, node); }

void drop_empty_meshes(Json& json) {
  Json kept = Json::array();
  std::vector<std::optional<std::size_t>> numbers;
  for (Json& mesh : json["meshes"]) {
    numbers.push_back(member(mesh, "primitives").empty() ? std::nullopt
                                                         : std::optional(kept.size()));
    if (numbers.back()) kept.push_back(std::move(mesh));
  }
  json["meshes"] = std::move(kept);
  for (std::size_t node = 0; node < member(json, "nodes").size(); ++node) {
    const Json& mesh = member(json["nodes"][node], "mesh");
    if (!mesh.is_number_unsigned() || mesh >= numbers.size()) continue;
    if (const std::optional<std::size_t> number = numbers[mesh]) {
      json["nodes"][node]["mesh"] = *number;
    } else {
      stop_drawing(json, node);
    }
  }
}

}  // namespace whittle::internal
