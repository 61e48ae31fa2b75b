// SPDX-License-Identifier: GPL-3.0-or-later
#include "io/image_formats.h"

#include <fmt/format.h>

#include <set>

#include "io/images.h"
#include "io/input_file.h"

namespace whittle::internal {
namespace {

std::string_view extension_of(Texture_format format) {
  return format == Texture_format::png ? ".png" : format == Texture_format::jpeg ? ".jpg" : ".webp";
}

}  // namespace

Texture_format usual_format(const Scene_data& scene, Texture_format preferred) {
  std::set<std::string> extensions;
  for (const Material& material : scene.materials) {
    for (const Texture& texture : material.textures) {
      const Image_file& image = scene.images[texture.image];
      if (image.bytes) extensions.emplace(image_extension(*image.bytes));
      if (image.on_disk) {
        const std::string own = lower_case(std::filesystem::path(image.name).extension().string());
        extensions.insert(own == ".jpeg" ? ".jpg" : own);
      }
    }
  }
  if (extensions.count(std::string(extension_of(preferred))) > 0) return preferred;
  const std::string only = extensions.size() == 1 ? *extensions.begin() : "";
  for (const Texture_format format : {Texture_format::jpeg, Texture_format::webp}) {
    if (only == extension_of(format)) return format;
  }
  return Texture_format::png;
}

Image_file encoded_image(const std::string& stem, const Bitmap& bitmap, Texture_format format,
                         int quality) {
  std::string bytes = format == Texture_format::webp ? encode_webp(bitmap, quality)
                      : format == Texture_format::jpeg && bitmap.is_opaque()
                          ? encode_jpeg(bitmap, quality)
                          : "";
  if (bytes.empty()) bytes = encode_png(bitmap);
  const std::string name = stem + std::string(image_extension(bytes));
  return {name, std::make_shared<const std::string>(std::move(bytes))};
}

Image_file Image_converter::convert(const Image_file& image, Texture_format format,
                                    std::vector<std::string>& warnings) {
  if (!image.bytes || image_extension(*image.bytes) == extension_of(format)) return image;
  const auto [entry, is_new] = converted_.try_emplace({image.bytes, format}, image);
  if (!is_new) return entry->second;
  const std::optional<Bitmap> bitmap = decode_image(*image.bytes);
  if (bitmap) {
    Image_file encoded =
        encoded_image(std::filesystem::path(image.name).stem().string(), *bitmap, format);
    if (image_extension(*encoded.bytes) == extension_of(format))
      return entry->second = std::move(encoded);
  }
  warnings.push_back(fmt::format("the image {} keeps its format: {}", in_quotes(image.name),
                                 !bitmap                          ? why_undecodable(*image.bytes)
                                 : format == Texture_format::jpeg ? "JPEG has no transparency"
                                                                  : "it is too large for WebP"));
  return image;
}

}  // namespace whittle::internal
