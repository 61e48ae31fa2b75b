// SPDX-License-Identifier: GPL-3.0-or-later
#include "image/bitmap.h"

namespace whittle::internal {

void Bitmap::set(std::size_t x, std::size_t y, const Vec3& color) {
  for (std::size_t c = 0; c < 3; ++c) at(x, y)[c] = to_byte(color[c]);
}

void Bitmap::set(std::size_t i, const Rgba& color) {
  for (std::size_t c = 0; c < 4; ++c) {
    if (low_bytes.empty()) {
      bytes[4 * i + c] = to_byte(color[c]);
      continue;
    }
    const auto deep = static_cast<unsigned>(std::lround(65535 * std::clamp(color[c], 0.0, 1.0)));
    bytes[4 * i + c] = static_cast<std::uint8_t>(deep >> 8U);
    low_bytes[4 * i + c] = static_cast<std::uint8_t>(deep);
  }
}

bool Bitmap::is_opaque() const {
  bool opaque = true;
  for (std::size_t i = 3; i < bytes.size(); i += 4) opaque &= bytes[i] == 255;
  return opaque;
}

std::size_t wrapped(long long index, std::size_t size, Wrap wrap) {
  const auto n = static_cast<long long>(size);
  if (index >= 0 && index < n) return static_cast<std::size_t>(index);
  if (wrap == Wrap::clamp) return index < 0 ? 0 : size - 1;
  const long long period = wrap == Wrap::mirror ? 2 * n : n;
  const long long phase = (index % period + period) % period;
  return static_cast<std::size_t>(phase < n ? phase : period - 1 - phase);
}

Rgba Bitmap::sample(const Vec2& uv, const std::array<Wrap, 2>& wrap) const {
  const auto blend = [&](const std::vector<std::uint8_t>& from) {
    return bilinear({width, height}, uv, wrap,
                    [&](std::size_t x, std::size_t y) { return &from[4 * (y * width + x)]; });
  };
  Rgba sum = blend(bytes);
  if (low_bytes.empty()) return sum;
  const Rgba low = blend(low_bytes);
  for (std::size_t c = 0; c < 4; ++c) sum[c] = (256 * sum[c] + low[c]) / 257;
  return sum;
}

}  // namespace whittle::internal
