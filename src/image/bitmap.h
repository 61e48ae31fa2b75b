// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "geometry/vec3.h"
#include "image/image_file.h"

namespace whittle::internal {

/// Red, green, blue and alpha in [0, 1], as stored: not linearised.
using Rgba = std::array<double, 4>;

/// Width and height.
using Image_size = std::array<std::size_t, 2>;

/// An image in RGBA bytes, from the top row down.
struct Bitmap {
  std::size_t width = 0;
  std::size_t height = 0;
  std::vector<std::uint8_t> bytes;
  /// For an image of 16 bits a channel, the lower half of each. Else empty.
  std::vector<std::uint8_t> low_bytes;

  Bitmap() = default;
  Bitmap(std::size_t columns, std::size_t rows)
      : width(columns), height(rows), bytes(4 * columns * rows, 255) {}

  std::uint8_t* at(std::size_t x, std::size_t y) { return &bytes[4 * (y * width + x)]; }
  const std::uint8_t* at(std::size_t x, std::size_t y) const { return &bytes[4 * (y * width + x)]; }
  void set(std::size_t x, std::size_t y, const Vec3& color);

  /// For the i-th texel.
  void set(std::size_t i, const Rgba& color);
  bool is_opaque() const;

  /// Bilinear, with v pointing up.
  Rgba sample(const Vec2& uv, const std::array<Wrap, 2>& wrap) const;
};

/// The texel that an index outside [0, size) stands for.
std::size_t wrapped(long long index, std::size_t size, Wrap wrap);

/// A look-up with v pointing up, in an image whose RGBA bytes `texel(x, y)` points to.
template <class Texel>
Rgba bilinear(const Image_size& size, const Vec2& uv, const std::array<Wrap, 2>& wrap,
              const Texel& texel) {
  std::array<std::array<std::size_t, 2>, 2> taps{};
  Vec2 share{};
  for (std::size_t d = 0; d < 2; ++d) {
    double x = (d == 0 ? uv[0] : 1 - uv[1]) * static_cast<double>(size[d]) - 0.5;
    if (!(std::abs(x) < 1e15)) x = 0;
    auto below = static_cast<long long>(x);
    below -= static_cast<double>(below) > x ? 1 : 0;
    share[d] = x - static_cast<double>(below);
    const auto first = static_cast<std::size_t>(below);
    taps[d] = below >= 0 && first + 1 < size[d] ? std::array{first, first + 1}
                                                : std::array{wrapped(below, size[d], wrap[d]),
                                                             wrapped(below + 1, size[d], wrap[d])};
  }
  // A table is quicker than sixteen conversions.
  static constexpr auto values = [] {
    std::array<double, 256> table{};
    for (std::size_t i = 0; i < table.size(); ++i) table[i] = static_cast<double>(i) / 255;
    return table;
  }();
  const auto at = [&](std::size_t column, std::size_t row) {
    const std::uint8_t* own = texel(taps[0][column], taps[1][row]);
    return Rgba{values[own[0]], values[own[1]], values[own[2]], values[own[3]]};
  };
  const auto mix = [](const Rgba& a, const Rgba& b, double t) {
    return Rgba{a[0] + t * (b[0] - a[0]), a[1] + t * (b[1] - a[1]), a[2] + t * (b[2] - a[2]),
                a[3] + t * (b[3] - a[3])};
  };
  return mix(mix(at(0, 0), at(1, 0), share[0]), mix(at(0, 1), at(1, 1), share[0]), share[1]);
}

inline double to_linear(double srgb) {
  return srgb <= 0.04045 ? srgb / 12.92 : std::pow((srgb + 0.055) / 1.055, 2.4);
}
inline double to_srgb(double linear) {
  return linear <= 0.0031308 ? 12.92 * linear : 1.055 * std::pow(linear, 1 / 2.4) - 0.055;
}
/// From linear light to sRGB, and back. The alpha stays.
inline Rgba displayed(const Rgba& c) { return {to_srgb(c[0]), to_srgb(c[1]), to_srgb(c[2]), c[3]}; }
inline Rgba linearised(const Rgba& c) {
  return {to_linear(c[0]), to_linear(c[1]), to_linear(c[2]), c[3]};
}
inline std::uint8_t to_byte(double channel) {
  return static_cast<std::uint8_t>(static_cast<int>(510 * std::clamp(channel, 0.0, 1.0) + 1) / 2);
}

}  // namespace whittle::internal
