// SPDX-License-Identifier: GPL-3.0-or-later
#include "texture/baked_images.h"

#include <set>

#include "io/images.h"
#include "texture/baked_images.h"

namespace whittle::internal {

Texture_format usual_format(const Scene_data& scene) {
  std::set<std::string_view> extensions;
  for (const Material& material : scene.materials) {
    for (const Texture& texture : material.textures) {
      if (const auto& bytes = scene.images[texture.image].bytes)
        extensions.insert(image_extension(*bytes));
    }
  }
  const std::string_view only = extensions.size() == 1 ? *extensions.begin() : "";
  return only == ".jpg"    ? Texture_format::jpeg
         : only == ".webp" ? Texture_format::webp
                           : Texture_format::png;
}

Image_file encoded_image(const std::string& stem, const Bitmap& bitmap, Texture_format format) {
  std::string bytes = format == Texture_format::webp                         ? encode_webp(bitmap)
                      : format == Texture_format::jpeg && bitmap.is_opaque() ? encode_jpeg(bitmap)
                                                                             : "";
  if (bytes.empty()) bytes = encode_png(bitmap);
  const std::string name = stem + std::string(image_extension(bytes));
  return {name, std::make_shared<const std::string>(std::move(bytes))};
}

}  // namespace whittle::internal
