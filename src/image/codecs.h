// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "image/bitmap.h"

namespace whittle::internal {

/// Empty if the format is not built in, or the image is damaged or over 16384 texels a side.
std::optional<Bitmap> decode_image(std::string_view bytes);
/// Its width and height, if its header says that `decode_image` can read it.
std::optional<Image_size> image_size(std::string_view bytes);
/// About the most memory that `decode_image` takes, with the bytes themselves.
std::uint64_t bytes_to_decode(std::string_view bytes);
/// Whether the file has more than eight bits a channel.
bool is_deep_image(std::string_view bytes);

/// Of the lossy formats, on their scale to 100.
constexpr int usual_quality = 90;

std::string encode_png(const Bitmap& bitmap);
/// It has no alpha.
std::string encode_jpeg(const Bitmap& bitmap, int quality = usual_quality);
/// Empty if the image is too large for the format, or that is not built in.
std::string encode_webp(const Bitmap& bitmap, int quality = usual_quality);

}  // namespace whittle::internal
