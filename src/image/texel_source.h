// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "image/bitmap.h"

namespace whittle::internal {

/// The texels of a scene's images, for any thread.
class Texel_source {
 public:
  Texel_source() = default;
  Texel_source(const Texel_source&) = delete;
  Texel_source& operator=(const Texel_source&) = delete;
  virtual ~Texel_source() = default;

  /// Zeros if the image is missing or cannot be decoded. The other calls are only for one that can.
  virtual Image_size size(Index image) const = 0;
  /// Whether it has 16 bits a channel.
  virtual bool is_deep(Index image) const = 0;
  /// As `Bitmap::sample`.
  virtual Rgba sample(Index image, const Vec2& uv, const std::array<Wrap, 2>& wrap) const = 0;
  /// Copies the RGBA bytes of `count` texels, from (x, y) to the right.
  virtual void copy(Index image, std::size_t x, std::size_t y, std::size_t count,
                    std::uint8_t* to) const = 0;
};

}  // namespace whittle::internal
