// SPDX-License-Identifier: GPL-3.0-or-later
#include <turbojpeg.h>

#include "image/codecs.h"
#include "image/decoders.h"

namespace whittle::internal {
namespace {

using Jpeg_codec = std::unique_ptr<void, int (*)(tjhandle)>;

struct Jpeg_header {
  int width = 0;
  int height = 0;
  int subsampling = 0;
  int color_space = 0;

  /// The call also fails on a subsampling that it has no name for, but it has then set the rest.
  explicit Jpeg_header(std::string_view bytes) {
    const Jpeg_codec codec(tjInitDecompress(), tjDestroy);
    tjDecompressHeader3(codec.get(), unsigned_bytes(bytes), bytes.size(), &width, &height,
                        &subsampling, &color_space);
  }
};

std::optional<Image_header> read_jpeg_header(std::string_view bytes) {
  const Jpeg_header header(bytes);
  return header_of(header.width, header.height);
}

bool decode_jpeg(std::string_view bytes, Bitmap& into) {
  const Jpeg_header header(bytes);
  const bool is_for_print = header.color_space == TJCS_CMYK || header.color_space == TJCS_YCCK;
  const Jpeg_codec codec(tjInitDecompress(), tjDestroy);
  // A warning is for damage that viewers pass over too, such as stray bytes.
  if (tjDecompress2(codec.get(), unsigned_bytes(bytes), bytes.size(), into.bytes.data(),
                    header.width, 0, header.height, is_for_print ? TJPF_CMYK : TJPF_RGBA,
                    TJFLAG_ACCURATEDCT | TJFLAG_LIMITSCANS) != 0 &&
      tjGetErrorCode(codec.get()) != TJERR_WARNING)
    return false;
  // The inks are stored inverted, with black last.
  for (std::size_t i = 0; is_for_print && i < into.bytes.size(); i += 4) {
    std::uint8_t* texel = &into.bytes[i];
    for (std::size_t c = 0; c < 3; ++c)
      texel[c] = static_cast<std::uint8_t>((texel[c] * texel[3] + 127) / 255);
    texel[3] = 255;
  }
  return true;
}

}  // namespace

const Decoder jpeg_decoder{read_jpeg_header, decode_jpeg};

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

}  // namespace whittle::internal
