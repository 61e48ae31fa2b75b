// SPDX-License-Identifier: GPL-3.0-or-later
#include <png.h>

#include "image/codecs.h"
#include "image/decoders.h"

namespace whittle::internal {
namespace {

/// On a baked texture, zlib's default takes four times as long, and saves a seventh of the bytes.
constexpr int png_deflate_level = 2;

struct Damaged_png {};

/// libpng's simple calls would apply the file's gamma, and we want the values as they are stored.
class Png_reader {
 public:
  explicit Png_reader(std::string_view bytes) : unread_(bytes) {
    png_set_read_fn(png_, &unread_, [](png_structp png, png_bytep into, std::size_t size) {
      auto& unread = *static_cast<std::string_view*>(png_get_io_ptr(png));
      if (unread.copy(reinterpret_cast<char*>(into), size) < size) throw Damaged_png();
      unread.remove_prefix(size);
    });
    png_set_crc_action(png_, PNG_CRC_QUIET_USE, PNG_CRC_QUIET_USE);
    png_set_keep_unknown_chunks(png_, PNG_HANDLE_CHUNK_NEVER, nullptr, -1);
  }
  Png_reader(const Png_reader&) = delete;
  Png_reader& operator=(const Png_reader&) = delete;
  ~Png_reader() { png_destroy_read_struct(&png_, &info_, nullptr); }

  Image_header read_header() {
    png_read_info(png_, info_);
    return {{png_get_image_width(png_, info_), png_get_image_height(png_, info_)},
            png_get_bit_depth(png_, info_) == 16};
  }

  void decode(Bitmap& into) {
    std::vector<std::uint8_t> pairs(read_header().is_deep ? 2 * into.bytes.size() : 0);
    png_set_expand(png_);
    png_set_gray_to_rgb(png_);
    png_set_add_alpha(png_, 0xffff, PNG_FILLER_AFTER);
    std::vector<std::uint8_t>& target = pairs.empty() ? into.bytes : pairs;
    std::vector<png_bytep> rows(into.height);
    for (std::size_t y = 0; y < into.height; ++y)
      rows[y] = &target[y * (target.size() / into.height)];
    png_read_image(png_, rows.data());
    into.low_bytes.resize(pairs.size() / 2);
    for (std::size_t i = 0; i < into.low_bytes.size(); ++i) {
      into.bytes[i] = pairs[2 * i];
      into.low_bytes[i] = pairs[2 * i + 1];
    }
  }

 private:
  std::string_view unread_;
  png_structp png_ = png_create_read_struct(
      PNG_LIBPNG_VER_STRING, nullptr,
      [](png_structp /*png*/, png_const_charp /*message*/) { throw Damaged_png(); },
      [](png_structp /*png*/, png_const_charp /*message*/) {});
  png_infop info_ = png_create_info_struct(png_);
};

std::optional<Image_header> read_png_header(std::string_view bytes) try {
  return Png_reader(bytes).read_header();
} catch (const Damaged_png&) {
  return std::nullopt;
}

bool decode_png(std::string_view bytes, Bitmap& into) try {
  Png_reader(bytes).decode(into);
  return true;
} catch (const Damaged_png&) {
  return false;
}

}  // namespace

const Decoder png_decoder{read_png_header, decode_png};

std::string encode_png(const Bitmap& bitmap) {
  std::string bytes;
  const auto fail = [](png_structp /*png*/, png_const_charp /*message*/) {
    throw std::bad_alloc();
  };
  png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, nullptr, fail, nullptr);
  png_infop info = png_create_info_struct(png);
  png_set_write_fn(
      png, &bytes,
      [](png_structp own, png_bytep data, std::size_t size) {
        static_cast<std::string*>(png_get_io_ptr(own))
            ->append(reinterpret_cast<const char*>(data), size);
      },
      [](png_structp /*own*/) {});
  const bool is_opaque = bitmap.is_opaque();
  const bool is_deep = !bitmap.low_bytes.empty();
  png_set_IHDR(png, info, static_cast<png_uint_32>(bitmap.width),
               static_cast<png_uint_32>(bitmap.height), is_deep ? 16 : 8,
               is_opaque ? PNG_COLOR_TYPE_RGB : PNG_COLOR_TYPE_RGBA, PNG_INTERLACE_NONE,
               PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
  png_set_compression_level(png, png_deflate_level);
  png_write_info(png, info);
  if (is_opaque) png_set_filler(png, 0, PNG_FILLER_AFTER);
  std::vector<png_byte> pairs(is_deep ? 8 * bitmap.width : 0);
  for (std::size_t y = 0; y < bitmap.height; ++y) {
    for (std::size_t i = 0; i < pairs.size(); ++i)
      pairs[i] = (i % 2 == 0 ? bitmap.bytes : bitmap.low_bytes)[4 * y * bitmap.width + i / 2];
    png_write_row(png, is_deep ? pairs.data() : bitmap.at(0, y));
  }
  png_write_end(png, nullptr);
  png_destroy_write_struct(&png, &info);
  return bytes;
}

}  // namespace whittle::internal
