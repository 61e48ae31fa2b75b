// SPDX-License-Identifier: GPL-3.0-or-later
#include "texture/pull_push.h"

#include "support/parallel.h"

namespace whittle::internal {
namespace {

/// Four channels, and a weight that they are not multiplied by.
struct Texel {
  std::array<float, 4> value{};
  float weight = 0;

  void add(const Texel& other, float tap) {
    const float share = tap * std::min(other.weight, 1.0F);
    for (std::size_t c = 0; c < 4; ++c) value[c] += share * other.value[c];
    weight += share;
  }
  void normalise() {
    for (float& channel : value) channel = weight > 0 ? channel / weight : 0;
  }
};

struct Level {
  std::size_t width;
  std::size_t height;
  std::vector<Texel> texels = std::vector<Texel>(width * height);
};

/// The level above one of the given size, whose texels `fine(x, y)` gives.
template <class Fine>
Level pull(std::size_t width, std::size_t height, const std::array<Wrap, 2>& wrap,
           const Fine& fine) {
  constexpr std::array<float, 4> taps{1.0F / 3, 2.0F / 3, 2.0F / 3, 1.0F / 3};
  Level coarse{(width + 1) / 2, (height + 1) / 2};
  parallel_for(coarse.height, 16, [&](std::size_t y) {
    // The filter is separable: down the columns first.
    std::vector<Texel> columns(width);
    for (std::size_t j = 0; j < 4; ++j) {
      const std::size_t row = wrapped(static_cast<long long>(2 * y + j) - 1, height, wrap[1]);
      for (std::size_t x = 0; x < width; ++x) columns[x].add(fine(x, row), taps[j]);
    }
    for (std::size_t x = 0; x < coarse.width; ++x) {
      Texel& sum = coarse.texels[y * coarse.width + x];
      for (std::size_t i = 0; i < 4; ++i) {
        const Texel& column =
            columns[wrapped(static_cast<long long>(2 * x + i) - 1, width, wrap[0])];
        for (std::size_t c = 0; c < 4; ++c) sum.value[c] += taps[i] * column.value[c];
        sum.weight += taps[i] * column.weight;
      }
      sum.normalise();
    }
  });
  return coarse;
}

/// What the level above says of texel (x, y): its four nearest, by 9, 3, 3 and 1.
Texel pushed(const Level& coarse, std::size_t x, std::size_t y, const std::array<Wrap, 2>& wrap) {
  const auto beside = [](std::size_t i, std::size_t size, Wrap mode) {
    return wrapped(static_cast<long long>(i / 2) + (i % 2 == 0 ? -1 : 1), size, mode);
  };
  const std::array<std::size_t, 2> columns{x / 2, beside(x, coarse.width, wrap[0])};
  const std::array<std::size_t, 2> rows{y / 2, beside(y, coarse.height, wrap[1])};
  constexpr std::array<float, 2> taps{0.75F, 0.25F};
  Texel sum;
  for (std::size_t i = 0; i < 4; ++i)
    sum.add(coarse.texels[rows[i / 2] * coarse.width + columns[i % 2]], taps[i / 2] * taps[i % 2]);
  sum.normalise();
  return sum;
}

}  // namespace

void pull_push(Bitmap& bitmap, const std::vector<std::uint8_t>& used,
               const std::array<Wrap, 2>& wrap, bool is_picture) {
  if (std::count(used.begin(), used.end(), 0) == static_cast<std::ptrdiff_t>(used.size())) return;
  // A colour counts a little even where it is invisible, so that it can be divided out again.
  constexpr float least_alpha = 1e-3F;
  std::array<float, 256> decoded{};
  for (std::size_t i = 0; i < 256; ++i)
    decoded[i] = static_cast<float>(is_picture ? to_linear(static_cast<double>(i) / 255)
                                               : static_cast<double>(i) / 255);
  std::vector<std::uint8_t> encoded(16384);
  const auto last = static_cast<float>(encoded.size() - 1);
  for (std::size_t i = 0; i < encoded.size(); ++i)
    encoded[i] = to_byte(is_picture ? to_srgb(static_cast<double>(i) / last)
                                    : static_cast<double>(i) / last);

  std::vector<Level> levels;
  levels.push_back(pull(bitmap.width, bitmap.height, wrap, [&](std::size_t x, std::size_t y) {
    const std::uint8_t* bytes = bitmap.at(x, y);
    const float alpha = static_cast<float>(bytes[3]) / 255;
    const float scale = is_picture ? alpha + least_alpha : 1;
    return Texel{
        {scale * decoded[bytes[0]], scale * decoded[bytes[1]], scale * decoded[bytes[2]], alpha},
        used[y * bitmap.width + x] != 0 ? 1.0F : 0.0F};
  }));
  while (levels.back().texels.size() > 1) {
    const Level& fine = levels.back();
    levels.push_back(pull(fine.width, fine.height, wrap, [&](std::size_t x, std::size_t y) {
      return fine.texels[y * fine.width + x];
    }));
  }
  for (; levels.size() > 1; levels.pop_back()) {
    Level& fine = levels[levels.size() - 2];
    parallel_for(fine.texels.size(), 16384, [&](std::size_t i) {
      Texel& own = fine.texels[i];
      if (own.weight >= 1) return;
      const Texel above = pushed(levels.back(), i % fine.width, i / fine.width, wrap);
      for (std::size_t c = 0; c < 4; ++c)
        own.value[c] = above.value[c] * (1 - own.weight) + own.weight * own.value[c];
      own.weight += above.weight * (1 - own.weight);
    });
  }
  parallel_for(used.size(), 16384, [&](std::size_t i) {
    if (used[i] != 0) return;
    const Texel texel = pushed(levels[0], i % bitmap.width, i / bitmap.width, wrap);
    for (std::size_t c = 0; c < 3; ++c)
      bitmap.bytes[4 * i + c] = encoded[static_cast<std::size_t>(std::lrint(
          last *
          std::min(texel.value[c] / (is_picture ? texel.value[3] + least_alpha : 1), 1.0F)))];
    bitmap.bytes[4 * i + 3] = to_byte(texel.value[3]);
  });
}

}  // namespace whittle::internal
