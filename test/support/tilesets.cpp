// SPDX-License-Identifier: GPL-3.0-or-later
#include "support/tilesets.h"

#include "scene/scene_joiner.h"
#include "support/files.h"

namespace whittle::test {

using namespace internal;

Written_tile::Written_tile(const std::filesystem::path& folder, nlohmann::json own)
    : json(own.is_null() ? nlohmann::json::parse(contents(folder / "tileset.json"))["root"]
                         : std::move(own)),
      scene(read_scene(folder / json["content"]["uri"].get<std::string>())) {
  for (const nlohmann::json& child : json.value("children", nlohmann::json::array()))
    children.emplace_back(folder, child);
  json.erase("children");
}

Box Written_tile::volume() const {
  const std::vector<double> box = json["boundingVolume"]["box"];
  const Vec3 center{box[0], box[2], -box[1]};
  const Vec3 half{box[3], box[11], box[7]};
  return {center - half, center + half};
}

std::vector<const Written_tile*> Written_tile::all() const {
  std::vector<const Written_tile*> tiles{this};
  for (std::size_t i = 0; i < tiles.size(); ++i) {
    for (const Written_tile& child : tiles[i]->children) tiles.push_back(&child);
  }
  return tiles;
}

std::vector<const Written_tile*> Written_tile::cut(
    const std::function<bool(const Written_tile&)>& refines) const {
  if (children.empty() || !refines(*this)) return {this};
  std::vector<const Written_tile*> tiles;
  for (const Written_tile& child : children) {
    for (const Written_tile* tile : child.cut(refines)) tiles.push_back(tile);
  }
  return tiles;
}

Scene joined_tiles(const std::vector<const Written_tile*>& tiles) {
  Scene_joiner joiner;
  Part all{{}, {}};
  for (const Written_tile* tile : tiles) joiner.add_block(data_of(tile->scene), all);
  Scene_data scene = std::move(joiner).finish();
  scene.parts[0].mesh = std::move(all.mesh);
  return scene_of(std::move(scene));
}

std::map<std::string, std::string> files_in(const std::filesystem::path& folder) {
  std::map<std::string, std::string> files;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(folder)) {
    if (entry.is_regular_file())
      files[entry.path().lexically_relative(folder).string()] = contents(entry.path());
  }
  return files;
}

}  // namespace whittle::test
