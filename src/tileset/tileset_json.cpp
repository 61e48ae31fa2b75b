// SPDX-License-Identifier: GPL-3.0-or-later
#include "tileset/tileset_json.h"

#include <fmt/format.h>

#include "io/gltf/gltf_document.h"
#include "support/hash.h"

namespace whittle::internal {
namespace {

Json volume_of(const Box& content) {
  const Box box = y_up_to_z_up().box(content);
  // A viewer computes in floats, and some take a box without depth for no box.
  const Vec3 half = 0.5 * box.widened(1e-6 * box.diagonal()).size();
  const Vec3 center = box.center();
  return {{"box",
           {center[0] + 0.0, center[1] + 0.0, center[2] + 0.0, half[0], 0, 0, 0, half[1], 0, 0, 0,
            half[2]}}};
}

struct Tile_lister {
  const Tile_tree& tree;
  const Tile_budget& budget;
  Tileset_json& index;

  /// Adds the tile to a list, or else its children. Returns the box around all that it adds.
  Box add(const Tile& tile, Json& list, std::size_t level) const {
    const bool has_content = tile.record.faces > 0 && tile.record.faces <= budget.faces;
    Box box;
    if (!has_content && level > 1) {
      for (const Index child : tile.children) box.add(add(tree.tiles[child], list, level));
      return box;
    }
    Json own = Json::object();
    if (has_content) {
      own["content"]["uri"] = index.folder + "/" + Tile_files::file_name(tile.name);
      box = tile.record.box;
      index.tiles.push_back(&tile);
    }
    for (const Index child : tile.children)
      box.add(add(tree.tiles[child], own["children"], level + 1));
    own["boundingVolume"] = volume_of(box);
    own["geometricError"] =
        has_content ? tile.record.error : std::max(tile.record.error, box.diagonal());
    list.push_back(std::move(own));
    index.levels = std::max(index.levels, level);
    return box;
  }
};

}  // namespace

Tileset_json::Tileset_json(const Tile_tree& tree, const Tile_budget& budget,
                           const Transform& root_transform) {
  std::uint64_t hash = 0;
  for (const Tile& tile : tree.tiles) hash = scramble(hash ^ tile.record.hash);
  folder = fmt::format("tiles-{:016x}", hash);
  Json roots;
  const Box box = Tile_lister{tree, budget, *this}.add(tree.root(), roots, 1);
  Json& root = roots[0];
  root["refine"] = "REPLACE";
  root_error = root["geometricError"];
  if (!root_transform.is_identity()) {
    const auto& [x, y, z] = root_transform.axes;
    const Vec3& shift = root_transform.shift;
    root["transform"] = {x[0], x[1], x[2], 0, y[0],     y[1],     y[2],     0,
                         z[0], z[1], z[2], 0, shift[0], shift[1], shift[2], 1};
  }
  // The tileset's own error is that of showing nothing.
  text = Json{{"asset", {{"version", "1.1"}, {"extras", {{"generator", "Whittle"}}}}},
              {"geometricError", std::max(box.diagonal(), 2 * root_error)},
              {"root", std::move(root)}}
             .dump() +
         "\n";
}

std::optional<std::vector<std::string>> uris_in_tileset(const std::string& text) {
  const Json json = Json::parse(text, nullptr, false);
  if (!member(member(json, "asset"), "version").is_string() || !member(json, "root").is_object())
    return std::nullopt;
  std::vector<std::string> uris;
  for (std::vector<const Json*> pending{&json["root"]}; !pending.empty();) {
    const Json& item = *pending.back();
    pending.pop_back();
    if (member(item, "uri").is_string()) uris.push_back(item["uri"]);
    if (member(item, "content").is_object()) pending.push_back(&item["content"]);
    for (const char* list : {"contents", "children"}) {
      for (const Json& next : member(item, list)) pending.push_back(&next);
    }
  }
  return uris;
}

}  // namespace whittle::internal
