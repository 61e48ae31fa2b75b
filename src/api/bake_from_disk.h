// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "texture/bake.h"
#include "tiles/face_source.h"

namespace whittle::internal {

/// Bakes `result`, which is one part, from an original that stays on disk, within `memory`. It has
/// fewer pages than it should if their files would not fit there. It shows its progress by
/// checkpoints.
void bake_from_disk(const Face_source& original, Scene_data& result, const Bake_options& options,
                    const std::filesystem::path& scratch, std::uint64_t memory,
                    std::vector<std::string>& warnings);

/// The least memory for that, with a result of so many faces.
std::uint64_t bytes_to_bake_from_disk(const Scene_data& model, const Bake_options& options,
                                      std::uint64_t faces);

}  // namespace whittle::internal
