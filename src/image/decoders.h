// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "image/bitmap.h"

namespace whittle::internal {

struct Image_header {
  Image_size size;
  /// Whether it has more than eight bits a channel.
  bool is_deep = false;
};

/// What one library reads.
struct Decoder {
  /// Nothing if the bytes are of another format.
  std::optional<Image_header> (*read_header)(std::string_view bytes);
  /// Into a bitmap of the header's size. False if the file is damaged.
  bool (*decode)(std::string_view bytes, Bitmap& into);
};

extern const Decoder png_decoder;
extern const Decoder jpeg_decoder;
extern const Decoder webp_decoder;
extern const Decoder stb_decoder;

std::string encode_with_libwebp(const Bitmap& bitmap, int quality);

inline const std::uint8_t* unsigned_bytes(std::string_view bytes) {
  return reinterpret_cast<const std::uint8_t*>(bytes.data());
}

inline std::optional<Image_header> header_of(int width, int height, bool is_deep = false) {
  if (width <= 0 || height <= 0) return std::nullopt;
  return Image_header{{static_cast<std::size_t>(width), static_cast<std::size_t>(height)}, is_deep};
}

}  // namespace whittle::internal
