// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <map>

#include "image/codecs.h"
#include "scene/scene_data.h"
#include "whittle/scene.h"

namespace whittle::internal {

/// PNG, unless all the images that materials use are in one of the other two. If only some are in
/// the `preferred` one, it is that.
Texture_format usual_format(const Scene_data& scene,
                            Texture_format preferred = Texture_format::png);

/// `stem` gets the extension. It is a PNG where `format` could not hold the transparency or the
/// size.
Image_file encoded_image(const std::string& stem, const Bitmap& bitmap, Texture_format format,
                         int quality = usual_quality);

/// Encodes images anew, each once, however many levels share it.
class Image_converter {
 public:
  /// An image that is missing, cannot be decoded or does not fit the format stays as it is.
  Image_file convert(const Image_file& image, Texture_format format,
                     std::vector<std::string>& warnings);

 private:
  std::map<std::pair<std::shared_ptr<const std::string>, Texture_format>, Image_file> converted_;
};

}  // namespace whittle::internal
