// SPDX-License-Identifier: GPL-3.0-or-later
#include <turbojpeg.h>

#include "image/codecs.h"
#include "io/images.h"
#include "support/checks.h"
#include "support/optional_formats.h"

namespace whittle::test {
namespace {

using namespace std::string_literals;

Bitmap ramp(bool is_opaque, bool is_deep) {
  Bitmap bitmap(19, 7);
  bitmap.low_bytes.resize(is_deep ? bitmap.bytes.size() : 0);
  for (std::size_t i = 0; i < bitmap.width * bitmap.height; ++i) {
    const double share = static_cast<double>(i) / 133;
    bitmap.set(i, {share, 1 - share, 0.3, is_opaque ? 1 : share});
  }
  return bitmap;
}

TEST(Images, png_keeps_every_bit) {
  for (const bool is_opaque : {false, true}) {
    for (const bool is_deep : {false, true}) {
      const Bitmap bitmap = ramp(is_opaque, is_deep);
      const std::string png = encode_png(bitmap);
      EXPECT_EQ(is_deep_image(png), is_deep);
      EXPECT_EQ(decode_image(png).value().bytes, bitmap.bytes);
      EXPECT_EQ(decode_image(png).value().low_bytes, bitmap.low_bytes);
      EXPECT_FALSE(decode_image(png.substr(0, png.size() / 2)));
    }
  }
}

TEST(Images, no_damage_to_a_file_escapes_as_an_exception) {
  for (const std::string& whole :
       {encode_png(ramp(false, false)), encode_jpeg(ramp(true, false))}) {
    for (std::size_t i = 0; i < whole.size(); ++i) {
      std::string damaged = whole;
      damaged[i] ^= 0x11;
      if (const std::optional<Bitmap> bitmap = decode_image(damaged)) {
        EXPECT_EQ(image_size(damaged), (Image_size{bitmap->width, bitmap->height}));
      }
    }
  }
}

TEST(Images, a_jpeg_with_stray_bytes_reads_like_a_clean_one) {
  const std::string clean = encode_jpeg(ramp(true, false));
  const std::string stray = std::string(clean).insert(clean.find("\xff\xdb"), "\0\0"s);
  EXPECT_EQ(decode_image(stray).value().bytes, decode_image(clean).value().bytes);
}

TEST(Images, a_jpeg_in_inks_becomes_rgb) {
  // Inverted, as Adobe has them: no cyan, all magenta, all yellow and half black.
  std::vector<unsigned char> inks;
  for (int i = 0; i < 64; ++i) inks.insert(inks.end(), {255, 0, 0, 128});
  const std::unique_ptr<void, int (*)(tjhandle)> codec(tjInitCompress(), tjDestroy);
  unsigned char* jpeg = nullptr;
  unsigned long size = 0;
  ASSERT_EQ(
      tjCompress2(codec.get(), inks.data(), 8, 0, 8, TJPF_CMYK, &jpeg, &size, TJSAMP_444, 100, 0),
      0);
  const Bitmap bitmap = decode_image(std::string(jpeg, jpeg + size)).value();
  tjFree(jpeg);
  EXPECT_NEAR(bitmap.bytes[0], 128, 2);
  EXPECT_NEAR(bitmap.bytes[1], 0, 2);
  EXPECT_EQ(bitmap.bytes[3], 255);
}

TEST(Images, a_tga_is_read_or_else_its_library_is_named) {
  const std::string red = "\0\0\2\0\0\0\0\0\0\0\0\0\1\0\1\0\x18\0\0\0\xff"s;
  if (is_built_in(Optional_format::other_images)) {
    EXPECT_THAT(decode_image(red).value().bytes, testing::ElementsAre(255, 0, 0, 255));
  } else {
    EXPECT_FALSE(decode_image(red));
    EXPECT_THAT(why_undecodable(red), HasSubstr("without the library stb"));
  }
}

}  // namespace
}  // namespace whittle::test
