// SPDX-License-Identifier: GPL-3.0-or-later
#include "image/bitmap.h"

#include <png.h>
#include <stb/stb_image.h>
#include <stb/stb_image_write.h>
#include <turbojpeg.h>
#include <webp/decode.h>
#include <webp/encode.h>

namespace whittle::internal {

namespace {

std::optional<Bitmap> decode_deep(const stbi_uc* data, int size) {
  int width = 0;
  int height = 0;
  int channels = 0;
  const std::unique_ptr<stbi_us, void (*)(void*)> texels(
      stbi_load_16_from_memory(data, size, &width, &height, &channels, 4), stbi_image_free);
  if (!texels || width <= 0 || height <= 0) return std::nullopt;
  Bitmap bitmap(static_cast<std::size_t>(width), static_cast<std::size_t>(height));
  bitmap.low_bytes.resize(bitmap.bytes.size());
  for (std::size_t i = 0; i < bitmap.bytes.size(); ++i) {
    bitmap.bytes[i] = static_cast<std::uint8_t>(texels.get()[i] >> 8U);
    bitmap.low_bytes[i] = static_cast<std::uint8_t>(texels.get()[i]);
  }
  return bitmap;
}

using Jpeg_codec = std::unique_ptr<void, int (*)(tjhandle)>;

bool is_jpeg(std::string_view bytes) { return bytes.substr(0, 2) == "\xff\xd8"; }

/// Several times as quick as stb_image, which is left those in CMYK and those that are damaged.
std::optional<Bitmap> decode_jpeg(std::string_view bytes, const Image_size& size) {
  Bitmap bitmap(size[0], size[1]);
  const Jpeg_codec codec(tjInitDecompress(), tjDestroy);
  if (tjDecompress2(codec.get(), reinterpret_cast<const unsigned char*>(bytes.data()), bytes.size(),
                    bitmap.bytes.data(), static_cast<int>(size[0]), 0, static_cast<int>(size[1]),
                    TJPF_RGBA, TJFLAG_ACCURATEDCT | TJFLAG_LIMITSCANS) != 0)
    return std::nullopt;
  return bitmap;
}

void append_to_string(void* target, void* data, int size) {
  static_cast<std::string*>(target)->append(static_cast<const char*>(data),
                                            static_cast<std::size_t>(size));
}

/// stb_image_write has only eight bits.
std::string encode_deep_png(const Bitmap& bitmap) {
  std::string bytes;
  const auto fail = [](png_structp /*png*/, png_const_charp /*message*/) {
    throw std::bad_alloc();
  };
  png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, nullptr, fail, nullptr);
  png_infop info = png_create_info_struct(png);
  png_set_write_fn(
      png, &bytes,
      [](png_structp own, png_bytep data, std::size_t size) {
        append_to_string(png_get_io_ptr(own), data, static_cast<int>(size));
      },
      [](png_structp /*own*/) {});
  const std::size_t channels = bitmap.is_opaque() ? 3 : 4;
  png_set_IHDR(png, info, static_cast<png_uint_32>(bitmap.width),
               static_cast<png_uint_32>(bitmap.height), 16,
               channels == 3 ? PNG_COLOR_TYPE_RGB : PNG_COLOR_TYPE_RGBA, PNG_INTERLACE_NONE,
               PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
  png_write_info(png, info);
  std::vector<png_byte> row(2 * channels * bitmap.width);
  for (std::size_t y = 0; y < bitmap.height; ++y) {
    for (std::size_t i = 0; i < row.size(); ++i)
      row[i] =
          (i % 2 == 0
               ? bitmap.bytes
               : bitmap.low_bytes)[4 * (y * bitmap.width + i / 2 / channels) + i / 2 % channels];
    png_write_row(png, row.data());
  }
  png_write_end(png, nullptr);
  png_destroy_write_struct(&png, &info);
  return bytes;
}

}  // namespace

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

std::optional<Image_size> image_size(std::string_view bytes) {
  constexpr int longest_side = 16384;
  if (bytes.size() > static_cast<std::size_t>(std::numeric_limits<int>::max())) return std::nullopt;
  const auto* data = reinterpret_cast<const stbi_uc*>(bytes.data());
  int width = 0;
  int height = 0;
  int channels = 0;
  const bool is_known =
      WebPGetInfo(data, bytes.size(), &width, &height) != 0 ||
      stbi_info_from_memory(data, static_cast<int>(bytes.size()), &width, &height, &channels) != 0;
  if (!is_known || std::max(width, height) > longest_side) return std::nullopt;
  return std::array{static_cast<std::size_t>(width), static_cast<std::size_t>(height)};
}

std::optional<Bitmap> decode_image(std::string_view bytes) {
  const std::optional<Image_size> stated = image_size(bytes);
  if (!stated) return std::nullopt;
  if (std::optional<Bitmap> bitmap = is_jpeg(bytes) ? decode_jpeg(bytes, *stated) : std::nullopt)
    return bitmap;
  const auto* data = reinterpret_cast<const stbi_uc*>(bytes.data());
  const auto size = static_cast<int>(bytes.size());
  int width = 0;
  int height = 0;
  int channels = 0;
  if (WebPGetInfo(data, bytes.size(), &width, &height) != 0) {
    Bitmap bitmap(static_cast<std::size_t>(width), static_cast<std::size_t>(height));
    if (WebPDecodeRGBAInto(data, bytes.size(), bitmap.bytes.data(), bitmap.bytes.size(),
                           4 * width) == nullptr)
      return std::nullopt;
    return bitmap;
  }
  if (stbi_is_16_bit_from_memory(data, size) != 0) return decode_deep(data, size);
  const std::unique_ptr<stbi_uc, void (*)(void*)> texels(
      stbi_load_from_memory(data, size, &width, &height, &channels, 4), stbi_image_free);
  if (!texels || width <= 0 || height <= 0) return std::nullopt;
  Bitmap bitmap(static_cast<std::size_t>(width), static_cast<std::size_t>(height));
  std::copy_n(texels.get(), bitmap.bytes.size(), bitmap.bytes.begin());
  return bitmap;
}

std::uint64_t bytes_to_decode(std::string_view bytes) {
  const auto [width, height] = image_size(bytes).value_or(Image_size{});
  // stb_image has a copy of its own, and a progressive JPEG its coefficients.
  return 2 * bytes.size() + (is_deep_image(bytes) ? 16 : is_jpeg(bytes) ? 7 : 8) * width * height;
}

bool is_deep_image(std::string_view bytes) {
  const auto* data = reinterpret_cast<const stbi_uc*>(bytes.data());
  const auto size = static_cast<int>(std::min<std::size_t>(bytes.size(), 4096));
  return stbi_is_16_bit_from_memory(data, size) != 0 || stbi_is_hdr_from_memory(data, size) != 0;
}

std::string encode_png(const Bitmap& bitmap) {
  if (!bitmap.low_bytes.empty()) return encode_deep_png(bitmap);
  const bool opaque = bitmap.is_opaque();
  std::vector<std::uint8_t> rgb;
  if (opaque) {
    rgb.resize(3 * bitmap.width * bitmap.height);
    for (std::size_t i = 0; i < bitmap.width * bitmap.height; ++i)
      std::copy_n(&bitmap.bytes[4 * i], 3, &rgb[3 * i]);
  }
  std::string png;
  if (stbi_write_png_to_func(append_to_string, &png, static_cast<int>(bitmap.width),
                             static_cast<int>(bitmap.height), opaque ? 3 : 4,
                             opaque ? rgb.data() : bitmap.bytes.data(), 0) == 0)
    throw std::bad_alloc();
  return png;
}

std::string encode_jpeg(const Bitmap& bitmap, int quality) {
  const Jpeg_codec codec(tjInitCompress(), tjDestroy);
  unsigned char* jpeg = nullptr;
  unsigned long size = 0;
  const int status = tjCompress2(codec.get(), bitmap.bytes.data(), static_cast<int>(bitmap.width),
                                 0, static_cast<int>(bitmap.height), TJPF_RGBA, &jpeg, &size,
                                 TJSAMP_420, quality, TJFLAG_ACCURATEDCT);
  const std::unique_ptr<unsigned char, void (*)(unsigned char*)> owner(jpeg, tjFree);
  if (status != 0) throw std::bad_alloc();
  return {jpeg, jpeg + size};
}

std::string encode_webp(const Bitmap& bitmap, int quality) {
  WebPConfig config;
  WebPPicture picture;
  WebPMemoryWriter bytes;
  WebPMemoryWriterInit(&bytes);
  if (WebPConfigPreset(&config, WEBP_PRESET_DEFAULT, static_cast<float>(quality)) == 0 ||
      WebPPictureInit(&picture) == 0)
    return {};
  // A material that ignores alpha shows the colour under it, and filtering does so at any edge.
  config.exact = 1;
  picture.width = static_cast<int>(bitmap.width);
  picture.height = static_cast<int>(bitmap.height);
  picture.writer = WebPMemoryWrite;
  picture.custom_ptr = &bytes;
  const std::unique_ptr<WebPPicture, void (*)(WebPPicture*)> of_picture(&picture, WebPPictureFree);
  const std::unique_ptr<WebPMemoryWriter, void (*)(WebPMemoryWriter*)> of_bytes(
      &bytes, WebPMemoryWriterClear);
  if (WebPPictureImportRGBA(&picture, bitmap.bytes.data(), 4 * picture.width) == 0 ||
      WebPEncode(&config, &picture) == 0)
    return {};
  return {bytes.mem, bytes.mem + bytes.size};
}

}  // namespace whittle::internal
