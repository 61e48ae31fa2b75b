// SPDX-License-Identifier: GPL-3.0-or-later
#include "image/bitmap.h"

#include <stb/stb_image.h>
#include <stb/stb_image_write.h>

namespace whittle::internal {

void Bitmap::set(std::size_t x, std::size_t y, const Vec3& color) {
  for (std::size_t c = 0; c < 3; ++c) at(x, y)[c] = to_byte(color[c]);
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
  const auto bounded = [](double x) { return std::abs(x) < 1e15 ? x : 0; };
  const double x = bounded(uv[0] * static_cast<double>(width) - 0.5);
  const double y = bounded((1 - uv[1]) * static_cast<double>(height) - 0.5);
  const double left = std::floor(x);
  const double top = std::floor(y);
  Rgba sum{};
  for (int row = 0; row < 2; ++row) {
    for (int column = 0; column < 2; ++column) {
      const double weight = (1 - std::abs(x - left - column)) * (1 - std::abs(y - top - row)) / 255;
      const std::uint8_t* texel = at(wrapped(static_cast<long long>(left) + column, width, wrap[0]),
                                     wrapped(static_cast<long long>(top) + row, height, wrap[1]));
      for (std::size_t c = 0; c < 4; ++c) sum[c] += weight * texel[c];
    }
  }
  return sum;
}

std::optional<Bitmap> decode_image(std::string_view bytes) {
  constexpr int longest_side = 16384;
  if (bytes.size() > static_cast<std::size_t>(std::numeric_limits<int>::max())) return std::nullopt;
  const auto* data = reinterpret_cast<const stbi_uc*>(bytes.data());
  const auto size = static_cast<int>(bytes.size());
  int width = 0;
  int height = 0;
  int channels = 0;
  if (stbi_info_from_memory(data, size, &width, &height, &channels) == 0 ||
      std::max(width, height) > longest_side)
    return std::nullopt;
  const std::unique_ptr<stbi_uc, void (*)(void*)> texels(
      stbi_load_from_memory(data, size, &width, &height, &channels, 4), stbi_image_free);
  if (!texels || width <= 0 || height <= 0) return std::nullopt;
  Bitmap bitmap(static_cast<std::size_t>(width), static_cast<std::size_t>(height));
  std::copy_n(texels.get(), bitmap.bytes.size(), bitmap.bytes.begin());
  return bitmap;
}

bool is_deep_image(std::string_view bytes) {
  const auto* data = reinterpret_cast<const stbi_uc*>(bytes.data());
  const auto size = static_cast<int>(std::min<std::size_t>(bytes.size(), 4096));
  return stbi_is_16_bit_from_memory(data, size) != 0 || stbi_is_hdr_from_memory(data, size) != 0;
}

std::string encode_png(const Bitmap& bitmap) {
  bool opaque = true;
  for (std::size_t i = 3; i < bitmap.bytes.size(); i += 4) opaque &= bitmap.bytes[i] == 255;
  std::vector<std::uint8_t> rgb;
  if (opaque) {
    rgb.resize(3 * bitmap.width * bitmap.height);
    for (std::size_t i = 0; i < bitmap.width * bitmap.height; ++i)
      std::copy_n(&bitmap.bytes[4 * i], 3, &rgb[3 * i]);
  }
  std::string png;
  const auto append = [](void* target, void* data, int size) {
    static_cast<std::string*>(target)->append(static_cast<const char*>(data),
                                              static_cast<std::size_t>(size));
  };
  if (stbi_write_png_to_func(append, &png, static_cast<int>(bitmap.width),
                             static_cast<int>(bitmap.height), opaque ? 3 : 4,
                             opaque ? rgb.data() : bitmap.bytes.data(), 0) == 0)
    throw std::bad_alloc();
  return png;
}

}  // namespace whittle::internal
