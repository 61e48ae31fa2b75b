// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <nlohmann/json.hpp>

#include "scene/scene_data.h"
#include "whittle/scene.h"

namespace whittle::test {

/// A tile of a tileset on disk, with all that are under it.
struct Written_tile {
  /// Reads the root, or else the tile that `own` describes.
  explicit Written_tile(const std::filesystem::path& folder, nlohmann::json own = nullptr);

  /// Without its children.
  nlohmann::json json;
  Scene scene;
  std::vector<Written_tile> children;

  double error() const { return json["geometricError"]; }
  /// In the tiles' own frame, with y up.
  internal::Box volume() const;
  std::vector<const Written_tile*> all() const;
  /// Tiles that cover it once: one of those for which `refines`, gives way to its children.
  std::vector<const Written_tile*> cut(
      const std::function<bool(const Written_tile&)>& refines) const;
  std::vector<const Written_tile*> leaves() const {
    return cut([](const Written_tile& /*tile*/) { return true; });
  }
};

/// With their materials, as one mesh.
Scene joined_tiles(const std::vector<const Written_tile*>& tiles);

/// The bytes of every file in and below a folder, by its name there.
std::map<std::string, std::string> files_in(const std::filesystem::path& folder);

}  // namespace whittle::test
