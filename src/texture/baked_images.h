// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "image/bitmap.h"
#include "scene/scene_data.h"
#include "whittle/texture.h"

namespace whittle::internal {

/// PNG, unless all the images that materials use are in one of the other two.
Texture_format usual_format(const Scene_data& scene);

/// `stem` gets the extension. It is a PNG where `format` could not hold the transparency or the
/// size.
Image_file encoded_image(const std::string& stem, const Bitmap& bitmap, Texture_format format);

}  // namespace whittle::internal
