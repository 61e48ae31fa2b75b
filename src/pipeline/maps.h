// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <optional>

#include "scene/scene_data.h"
#include "whittle/maps.h"
#include "whittle/options.h"

// Faces and vertices go by their numbers in all that a scene draws.
namespace whittle::internal {

/// For each face of `scene`, that of `other` which has the same corners, or else lies nearest.
std::vector<Index> matching_faces(const Scene_data& scene, const Scene_data& other);

/// `source_faces` has the face of the input that each of the result's descends from.
Surface_maps maps_between(const Scene_data& input, const Scene_data& result,
                          const std::vector<Index>& source_faces,
                          const std::optional<Length>& weld);

/// The maps between two results, given each one's with their common input.
Surface_maps maps_between_results(const Scene_data& first, const Surface_maps& of_first,
                                  const Scene_data& second, const Surface_maps& of_second);

}  // namespace whittle::internal
