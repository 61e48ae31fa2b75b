// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "tileset/tile_tree.h"

namespace whittle::internal {

/// The index of a finished tileset.
struct Tileset_json {
  /// A tile over the budget is left out, and its parent gets its children.
  Tileset_json(const Tile_tree& tree, const Tile_budget& budget, const Transform& root_transform);

  std::string text;
  /// The folder of the tiles, beside `tileset.json`. It is named after their bytes, so that neither
  /// a cache nor a reader of the old index ever mixes two tilesets.
  std::string folder;
  /// Those that it names.
  std::vector<const Tile*> tiles;
  std::size_t levels = 0;
  double root_error = 0;
};

/// The files that an index names. Nothing if the text is not that of a tileset.
std::optional<std::vector<std::string>> uris_in_tileset(const std::string& text);

}  // namespace whittle::internal
