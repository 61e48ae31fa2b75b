// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "scene/scene_data.h"

namespace whittle::internal {

/// Textures with the same purpose can share one image.
std::pair<Texture_role, std::string> purpose_of(const Texture& texture);

/// An MTL statement without the options that place its image, or that scale a normal map.
std::string unplaced(const std::string& statement, bool is_normal_map);

inline bool states_a_factor(const std::string& statement) { return statement.rfind("Kd ", 0) == 0; }

/// Equal for materials that differ only in their factors and their textures.
std::string family_key(const Material& material);

/// Equal for materials that differ only in their names, their images and where those lie, as the
/// pages of a scan do. With `any_color`, their base colours may differ too.
std::string page_key(const Material& material, bool any_color = false);

}  // namespace whittle::internal
