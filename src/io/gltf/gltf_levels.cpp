// SPDX-License-Identifier: GPL-3.0-or-later
#include "io/gltf/gltf_levels.h"

#include <fmt/format.h>

#include <map>
#include <utility>

#include "io/gltf/gltf_edits.h"
#include "io/gltf/gltf_materials.h"

namespace whittle::internal {
namespace {

constexpr const char* lod_extension = "MSFT_lod";

/// By node, the animations and the places in them of the channels that drive it.
using Channels_of_nodes = std::map<std::size_t, std::vector<std::array<std::size_t, 2>>>;

Channels_of_nodes channels_of_nodes(const Json& json) {
  Channels_of_nodes found;
  for (std::size_t a = 0; a < member(json, "animations").size(); ++a) {
    const Json& channels = member(json["animations"][a], "channels");
    for (std::size_t i = 0; channels.is_array() && i < channels.size(); ++i) {
      if (const auto target = target_of(channels[i])) found[target->node].push_back({a, i});
    }
  }
  return found;
}

/// A level replaces its node whole, so the mesh of a node with children moves to a child.
std::size_t host_for(Json& json, std::size_t node, Channels_of_nodes& driven) {
  Json& nodes = json["nodes"];
  if (!nodes[node].contains("children")) return node;
  Json child = Json::object();
  for (const char* key : {"mesh", "skin", "weights"}) {
    if (nodes[node].contains(key)) child[key] = nodes[node][key];
    nodes[node].erase(key);
  }
  if (const Json instances = extension(nodes[node], instancing_extension); instances.is_object()) {
    child["extensions"][instancing_extension] = instances;
    nodes[node]["extensions"].erase(instancing_extension);
    if (nodes[node]["extensions"].empty()) nodes[node].erase("extensions");
  }
  if (nodes[node].contains("name"))
    child["name"] = nodes[node]["name"].get<std::string>() + "_LOD0";
  const std::size_t host = nodes.size();
  nodes[node]["children"].push_back(host);
  nodes.push_back(child);
  for (const auto& [animation, i] : driven[node]) {
    Json& channel = json["animations"][animation]["channels"][i];
    if (target_of(channel).value_or(Channel_target{}).path.rfind("weights", 0) != 0) continue;
    set_target_node(channel, host);
    driven[host].push_back({animation, i});
  }
  return host;
}

bool drop_old_levels(Json& json, std::size_t node) {
  const Json old = member(extension(json["nodes"][node], lod_extension), "ids");
  for (const Json& id : old) {
    if (id.is_number_unsigned() && id < json["nodes"].size() && id != node) stop_drawing(json, id);
  }
  if (old.empty()) return false;
  json["nodes"][node]["extensions"].erase(lod_extension);
  if (json["nodes"][node]["extensions"].empty()) json["nodes"][node].erase("extensions");
  return true;
}

/// At one distance, a small part covers less of the screen than the whole scene does.
std::vector<double> coverages_of(const Part& part, const Scene_data& scene, double scene_diagonal) {
  double diagonal = 0;
  for (const Box& box : part.drawn_boxes()) diagonal = std::max(diagonal, box.diagonal());
  std::vector<double> coverages = scene.screen_coverages;
  for (double& coverage : coverages) coverage *= diagonal > 0 ? diagonal / scene_diagonal : 1;
  return coverages;
}

}  // namespace

void add_level_nodes(const Scene_data& scene, Json& json, std::vector<std::string>& warnings) {
  std::vector<std::vector<std::size_t>> levels(scene.parts.size());
  for (std::size_t i = 0; i < scene.parts.size(); ++i) {
    if (const std::optional<std::size_t> finest = scene.parts[i].level_of)
      levels[*finest].push_back(i);
  }
  const double diagonal = scene.bounding_box().diagonal();
  std::vector<std::vector<double>> coverages(levels.size());
  bool had_levels = false;
  Json& nodes = json["nodes"];
  const auto has_levels = [&](std::size_t n) {
    const Json& mesh = member(nodes[n], "mesh");
    return mesh.is_number_unsigned() && mesh < levels.size() && !levels[mesh].empty() &&
           !member(json["meshes"][mesh.get<std::size_t>()], "primitives").empty();
  };
  for (std::size_t n = 0; n < nodes.size(); ++n)
    had_levels |= has_levels(n) && drop_old_levels(json, n);
  Channels_of_nodes driven = channels_of_nodes(json);
  for (std::size_t n = 0, count = nodes.size(); n < count; ++n) {
    if (!has_levels(n)) continue;
    const Json mesh = member(nodes[n], "mesh");
    const std::string name = nodes[n].value("name", fmt::format("node{}", n));
    const std::size_t host = host_for(json, n, driven);
    Json twin = nodes[host];
    if (twin.contains("extras") && twin["extras"].is_object())
      twin["extras"].erase("MSFT_screencoverage");
    // A name that the user gave stays, for whatever finds the node by it.
    nodes[host].emplace("name", name + "_LOD0");
    for (std::size_t level = 0; level < levels[mesh].size(); ++level) {
      const std::size_t number = nodes.size();
      twin.update(
          {{"mesh", levels[mesh][level]}, {"name", fmt::format("{}_LOD{}", name, level + 1)}});
      nodes[host]["extensions"][lod_extension]["ids"].push_back(number);
      nodes.push_back(twin);
      for (const auto& [animation, i] : driven[host]) {
        Json& channels = json["animations"][animation]["channels"];
        channels.push_back(Json(channels[i]));
        set_target_node(channels.back(), number);
      }
    }
    if (coverages[mesh].empty()) coverages[mesh] = coverages_of(scene.parts[mesh], scene, diagonal);
    if (nodes[host]["extras"].is_object() || nodes[host]["extras"].is_null())
      nodes[host]["extras"]["MSFT_screencoverage"] = coverages[mesh];
    use_extension(json, lod_extension);
  }
  if (had_levels)
    warnings.emplace_back("the new levels take the place of those that the input had");
}

}  // namespace whittle::internal
