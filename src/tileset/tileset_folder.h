// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "tileset/tileset_json.h"

namespace whittle::internal {

/// Throws `Output_error` unless the folder is new, is empty, or holds a tileset.
void check_tileset_folder(const std::filesystem::path& folder);

/// Moves the finished tiles from the scratch folder into `folder`. A reader sees the old tileset or
/// the new one, never a mix. Of the old files, only those go that the old index names and that are
/// not among the `sources`.
void publish(const Tileset_json& index, const std::filesystem::path& scratch,
             const std::filesystem::path& folder,
             const std::vector<std::filesystem::path>& sources);

}  // namespace whittle::internal
