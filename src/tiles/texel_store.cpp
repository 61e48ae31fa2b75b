// SPDX-License-Identifier: GPL-3.0-or-later
#include "tiles/texel_store.h"

#include <atomic>

#include "image/codecs.h"
#include "io/images.h"
#include "io/input_file.h"
#include "io/random_access_file.h"
#include "support/hash.h"

namespace whittle::internal {
namespace {

constexpr std::size_t block_side = 64;
constexpr std::size_t block_texels = block_side * block_side;
/// For each thread, which is 8 MiB.
constexpr std::size_t held_blocks = 512;

struct Texel_file_header {
  Image_size size{};
  std::size_t channels = 0;
};

std::filesystem::path texel_file(const std::filesystem::path& folder, std::size_t image) {
  return folder / fmt::format("texels-{}", image);
}

std::size_t blocks_along(std::size_t texels) { return (texels + block_side - 1) / block_side; }

void write_blocks(const Bitmap& bitmap, Output_file& file) {
  const std::size_t channels = bitmap.is_opaque() ? 3 : 4;
  file.put(Texel_file_header{{bitmap.width, bitmap.height}, channels});
  std::vector<std::uint8_t> block(channels * block_texels);
  for (std::size_t top = 0; top < bitmap.height; top += block_side) {
    for (std::size_t left = 0; left < bitmap.width; left += block_side) {
      for (std::size_t y = 0; y < std::min(block_side, bitmap.height - top); ++y) {
        const std::uint8_t* from = bitmap.at(left, top + y);
        std::uint8_t* to = &block[channels * block_side * y];
        for (std::size_t x = std::min(block_side, bitmap.width - left); x > 0;
             --x, from += 4, to += channels) {
          std::copy_n(from, 3, to);
          to[channels - 1] = from[channels - 1];
        }
      }
      file.put_all(block);
    }
  }
}

}  // namespace

bool Texel_store::fill(const std::vector<Image_file>& images, const std::filesystem::path& folder,
                       const Teamwork& team, std::uint64_t memory,
                       const Progress_callback& progress) {
  std::uint64_t most = 1;
  team.together([&] {
    for (const Image_file& file : images) {
      const Image_file image = loaded(file);
      if (!image.bytes) continue;
      const std::uint64_t needed = bytes_to_decode(*image.bytes) + (std::uint64_t{24} << 20U);
      if (needed > memory)
        throw Option_error(fmt::format("the image {} needs about {}M of memory while it is decoded",
                                       in_quotes(image.name), (needed >> 20U) + 1));
      most = std::max(most, needed);
    }
    return true;
  });
  const auto decode = [&](std::size_t i) {
    if (std::filesystem::exists(texel_file(folder, i))) return;
    const Image_file image = loaded(images[i]);
    Output_file file(texel_file(folder, i));
    write_blocks((image.bytes ? decode_image(*image.bytes) : std::nullopt).value_or(Bitmap()),
                 file);
    file.commit();
  };
  return team.share_out(images.size(), progress, decode, memory / most);
}

Texel_store::Texel_store(std::size_t images, std::filesystem::path folder)
    : folder_(std::move(folder)) {
  static std::atomic<std::uint64_t> next_block = 1;
  for (std::size_t i = 0; i < images; ++i) {
    const auto [size, channels] =
        Random_access_file(texel_file(folder_, i)).get<Texel_file_header>(0);
    sizes_.push_back(size);
    channels_.push_back(channels);
    first_blocks_.push_back(next_block.fetch_add(blocks_along(size[0]) * blocks_along(size[1])));
  }
}

void Texel_store::load(Index image, std::size_t block, std::uint8_t* to) const {
  const std::size_t channels = channels_[image];
  Random_access_file(texel_file(folder_, image))
      .read(sizeof(Texel_file_header) + block * channels * block_texels, channels * block_texels,
            reinterpret_cast<char*>(to));
  for (std::size_t i = block_texels; channels == 3 && i-- > 0;) {
    const std::array<std::uint8_t, 4> rgba{to[3 * i], to[3 * i + 1], to[3 * i + 2], 255};
    std::copy_n(rgba.begin(), 4, to + 4 * i);
  }
}

const std::uint8_t* Texel_store::texel(Index image, std::size_t x, std::size_t y) const {
  struct Slot {
    std::uint64_t block = 0;
    std::array<std::uint8_t, 4 * block_texels> bytes{};
  };
  thread_local std::vector<Slot> slots(held_blocks);
  assert(x < sizes_[image][0] && y < sizes_[image][1]);
  const std::size_t block = y / block_side * blocks_along(sizes_[image][0]) + x / block_side;
  const std::uint64_t number = first_blocks_[image] + block;
  Slot& slot = slots[scramble(number) % held_blocks];
  if (slot.block != number) {
    slot.block = 0;
    load(image, block, slot.bytes.data());
    slot.block = number;
  }
  return &slot.bytes[4 * (y % block_side * block_side + x % block_side)];
}

Rgba Texel_store::sample(Index image, const Vec2& uv, const std::array<Wrap, 2>& wrap) const {
  return bilinear(sizes_[image], uv, wrap,
                  [&](std::size_t x, std::size_t y) { return texel(image, x, y); });
}

void Texel_store::copy(Index image, std::size_t x, std::size_t y, std::size_t count,
                       std::uint8_t* to) const {
  for (const std::size_t end = x + count; x < end;) {
    const std::size_t some = std::min(end - x, block_side - x % block_side);
    to = std::copy_n(texel(image, x, y), 4 * some, to);
    x += some;
  }
}

}  // namespace whittle::internal
