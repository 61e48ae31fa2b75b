// SPDX-License-Identifier: GPL-3.0-or-later
#include <webp/decode.h>
#include <webp/encode.h>

#include "image/decoders.h"

namespace whittle::internal {

const Decoder webp_decoder{[](std::string_view bytes) {
                             int width = 0;
                             int height = 0;
                             WebPGetInfo(unsigned_bytes(bytes), bytes.size(), &width, &height);
                             return header_of(width, height);
                           },
                           [](std::string_view bytes, Bitmap& into) {
                             return WebPDecodeRGBAInto(unsigned_bytes(bytes), bytes.size(),
                                                       into.bytes.data(), into.bytes.size(),
                                                       static_cast<int>(4 * into.width)) != nullptr;
                           }};

std::string encode_with_libwebp(const Bitmap& bitmap, int quality) {
  WebPConfig config;
  WebPPicture picture;
  WebPMemoryWriter bytes;
  WebPMemoryWriterInit(&bytes);
  if (WebPConfigPreset(&config, WEBP_PRESET_DEFAULT, static_cast<float>(quality)) == 0 ||
      WebPPictureInit(&picture) == 0)
    return {};
  // A material that ignores alpha shows the colour under it, and filtering does so at any edge.
  config.exact = 1;
  picture.width = static_cast<int>(bitmap.width);
  picture.height = static_cast<int>(bitmap.height);
  picture.writer = WebPMemoryWrite;
  picture.custom_ptr = &bytes;
  const std::unique_ptr<WebPPicture, void (*)(WebPPicture*)> of_picture(&picture, WebPPictureFree);
  const std::unique_ptr<WebPMemoryWriter, void (*)(WebPMemoryWriter*)> of_bytes(
      &bytes, WebPMemoryWriterClear);
  if (WebPPictureImportRGBA(&picture, bitmap.bytes.data(), 4 * picture.width) == 0 ||
      WebPEncode(&config, &picture) == 0)
    return {};
  return {bytes.mem, bytes.mem + bytes.size};
}

}  // namespace whittle::internal
