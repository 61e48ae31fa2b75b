// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "image/bitmap.h"
#include "scene/scene_data.h"

namespace whittle::internal {

/// Fills the texels that are zero in `used` from those that are not, which stay as they are, by
/// pull-push (Gortler, Grzeszczuk, Szeliski and Cohen 1996) with the filters of Hedin's thesis.
/// A picture is blended in linear light and by its alpha; anything else channel by channel.
void pull_push(Bitmap& bitmap, const std::vector<std::uint8_t>& used,
               const std::array<Wrap, 2>& wrap, bool is_picture);

/// Whether textures of this role are pictures, in sRGB.
inline bool is_picture(Texture_role role) {
  return role == Texture_role::base_color || role == Texture_role::emissive;
}

}  // namespace whittle::internal
