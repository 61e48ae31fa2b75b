// SPDX-License-Identifier: GPL-3.0-or-later
#include "image/codecs.h"

#include "image/decoders.h"
#include "support/optional_formats.h"

namespace whittle::internal {
namespace {

struct Recognised_image : Image_header {
  const Decoder* decoder;
};

std::optional<Recognised_image> recognise(std::string_view bytes) {
  constexpr std::size_t longest_side = 16384;
  if (bytes.size() > static_cast<std::size_t>(std::numeric_limits<int>::max())) return std::nullopt;
  std::vector<const Decoder*> decoders{&png_decoder, &jpeg_decoder};
  if constexpr (is_built_in(Optional_format::webp)) decoders.push_back(&webp_decoder);
  if constexpr (is_built_in(Optional_format::other_images)) decoders.push_back(&stb_decoder);
  for (const Decoder* decoder : decoders) {
    const std::optional<Image_header> header = decoder->read_header(bytes);
    if (header && std::max(header->size[0], header->size[1]) <= longest_side)
      return Recognised_image{*header, decoder};
  }
  return std::nullopt;
}

}  // namespace

std::optional<Image_size> image_size(std::string_view bytes) {
  const std::optional<Recognised_image> image = recognise(bytes);
  return image ? std::optional(image->size) : std::nullopt;
}

std::optional<Bitmap> decode_image(std::string_view bytes) {
  const std::optional<Recognised_image> image = recognise(bytes);
  if (!image) return std::nullopt;
  Bitmap bitmap(image->size[0], image->size[1]);
  if (!image->decoder->decode(bytes, bitmap)) return std::nullopt;
  return bitmap;
}

std::uint64_t bytes_to_decode(std::string_view bytes) {
  const std::optional<Recognised_image> image = recognise(bytes);
  if (!image) return bytes.size();
  // A decoder may have a copy of its own, and a progressive JPEG has its coefficients.
  const std::size_t each = image->is_deep                    ? 16
                           : image->decoder == &jpeg_decoder ? 7
                           : image->decoder == &png_decoder  ? 4
                                                             : 12;
  return 2 * bytes.size() + each * image->size[0] * image->size[1];
}

bool is_deep_image(std::string_view bytes) {
  const std::optional<Recognised_image> image = recognise(bytes);
  return image && image->is_deep;
}

std::string encode_webp([[maybe_unused]] const Bitmap& bitmap, [[maybe_unused]] int quality) {
  if constexpr (is_built_in(Optional_format::webp)) return encode_with_libwebp(bitmap, quality);
  return {};
}

}  // namespace whittle::internal
