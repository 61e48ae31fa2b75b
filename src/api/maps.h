// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <optional>

#include "scene/prepared_scene.h"
#include "whittle/maps.h"

namespace whittle::internal {

/// The maps between all that `scene` draws, and what it would with the restored meshes.
Surface_maps maps_to(const Scene_data& scene, const std::vector<Restored_part>& restored,
                     const std::optional<Length>& weld);
/// The same for a scene whose cracks were only closed.
Surface_maps maps_to_mended(const Scene_data& scene, const Scene_data& mended,
                            const std::optional<Length>& weld);

}  // namespace whittle::internal
