// SPDX-License-Identifier: GPL-3.0-or-later
#include "io/images.h"

#include <charconv>

#include "io/input_file.h"
#include "io/random_access_file.h"
#include "support/optional_formats.h"
#include "whittle/error.h"

namespace whittle::internal {
namespace {

using namespace std::string_view_literals;

/// TGA has no signature, so its header must make sense.
bool is_targa(std::string_view bytes) {
  if (bytes.size() < 18) return false;
  const auto byte = [&](std::size_t i) { return static_cast<unsigned char>(bytes[i]); };
  const unsigned type = byte(2) & ~8U;
  const unsigned bits = byte(16);
  return byte(1) == (type == 1 ? 1 : 0) && type >= 1 && type <= 3 &&
         (bits == 8 || bits == 15 || bits == 16 || bits == 24 || bits == 32);
}

}  // namespace

std::string_view image_extension(std::string_view bytes) {
  constexpr std::array<std::array<std::string_view, 2>, 13> signatures{
      {{"\x89PNG\r\n\x1a\n", ".png"},
       {"\xff\xd8\xff", ".jpg"},
       {"GIF87a", ".gif"},
       {"GIF89a", ".gif"},
       {"II*\0"sv, ".tif"},
       {"MM\0*"sv, ".tif"},
       {"DDS |", ".dds"},
       {"\xabKTX 20", ".ktx2"},
       {"#?RADIANCE", ".hdr"},
       {"v/1\x01", ".exr"},
       {"P6\n", ".ppm"},
       {"P5\n", ".pgm"},
       {"8BPS\0"sv, ".psd"}}};
  for (const auto& [signature, extension] : signatures) {
    if (bytes.substr(0, signature.size()) == signature) return extension;
  }
  if (bytes.size() < 18) return {};
  if (bytes.substr(0, 4) == "RIFF" && bytes.substr(8, 4) == "WEBP") return ".webp";
  if (bytes.substr(4, 8) == "ftypavif") return ".avif";
  if (bytes.substr(0, 2) == "BM" && bytes.substr(15, 3) == "\0\0\0"sv) return ".bmp";
  return is_targa(bytes) ? ".tga" : "";
}

std::string why_undecodable(std::string_view bytes) {
  const std::string_view extension = image_extension(bytes);
  constexpr std::array of_stb{".tga", ".bmp", ".gif", ".ppm", ".pgm", ".psd", ".hdr"};
  if (extension == ".webp" && !is_built_in(Optional_format::webp))
    return absence_of(Optional_format::webp);
  if (std::count(of_stb.begin(), of_stb.end(), extension) > 0 &&
      !is_built_in(Optional_format::other_images))
    return absence_of(Optional_format::other_images);
  return "its format is unknown, or it is damaged or over 16384 texels wide";
}

Image_file read_image_file(const Source& referrer, std::string_view reference,
                           std::vector<std::string>& warnings) {
  Image_file image{file_name_of(reference), nullptr};
  std::string problem = "was not found";
  if (const auto path = find_referenced_file(referrer.path.parent_path(), reference)) {
    try {
      constexpr std::uint64_t signature_bytes = 64;
      const Random_access_file file(*path);
      auto bytes = std::make_shared<std::string>();
      file.read(0,
                referrer.mapping != nullptr ? std::min(file.size(), signature_bytes) : file.size(),
                *bytes);
      problem = "is not an image";
      if (!image_extension(*bytes).empty()) image = {path->filename().string(), bytes, *path};
      if (image.bytes && referrer.mapping != nullptr)
        image = {safe_image_name(image), nullptr, *path, Byte_range{0, file.size()}};
    } catch (const Input_error&) {
      problem = "cannot be read";
    }
  }
  if (!image.exists())
    warnings.push_back(fmt::format("{}: the texture {} {}", referrer.path.string(),
                                   in_quotes(reference), problem));
  return image;
}

Image_file loaded(Image_file image) {
  if (!image.on_disk) return image;
  auto bytes = std::make_shared<std::string>();
  Random_access_file(image.path).read(image.on_disk->offset, image.on_disk->size, *bytes);
  return {image.name, bytes};
}

Index load_image(const Source& referrer, std::string_view reference, Scene_data& scene) {
  std::vector<std::string> warnings;
  Image_file image = read_image_file(referrer, reference, warnings);
  for (Index i = 0; i < scene.images.size(); ++i) {
    const Image_file& known = scene.images[i];
    if (known.name == image.name &&
        (known.bytes && image.bytes ? *known.bytes == *image.bytes : known.path == image.path))
      return i;
  }
  scene.warnings.insert(scene.warnings.end(), warnings.begin(), warnings.end());
  scene.images.push_back(std::move(image));
  return static_cast<Index>(scene.images.size() - 1);
}

std::string safe_image_name(const Image_file& image) {
  const std::filesystem::path given(file_name_of(image.name));
  std::string extension = given.extension().string();
  if (image.bytes) {
    const std::string_view actual = image_extension(*image.bytes);
    const std::string spelt = lower_case(extension);
    if (spelt != actual && !(spelt == ".jpeg" && actual == ".jpg") &&
        !(spelt == ".tiff" && actual == ".tif"))
      extension = actual;
  }
  std::string name = given.stem().string().substr(0, 200) + extension;
  for (char& c : name)
    c = static_cast<unsigned char>(c) <= ' ' || "#:?*\"<>|%"sv.find(c) != std::string_view::npos
            ? '_'
            : c;
  return name.empty() || name[0] == '.' || name[0] == '-' ? "texture" + name : name;
}

std::string percent_encoded(std::string_view name) {
  std::string uri;
  for (const char c : name) {
    const bool plain = (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') ||
                       "-._~"sv.find(c) != std::string_view::npos;
    uri += plain ? std::string(1, c) : fmt::format("%{:02X}", static_cast<unsigned char>(c));
  }
  return uri;
}

std::string percent_decoded(const std::string& uri) {
  std::string text;
  for (std::size_t i = 0; i < uri.size(); ++i) {
    unsigned code = 0;
    const bool escape = uri[i] == '%' && i + 2 < uri.size() &&
                        std::from_chars(&uri[i + 1], &uri[i + 3], code, 16).ptr == &uri[i + 3];
    text += escape ? static_cast<char>(code) : uri[i];
    if (escape) i += 2;
  }
  return text;
}

const std::string& Image_names::operator()(Index image) {
  std::string& name = names_[image];
  if (name.empty()) {
    const Image_file& file = scene_.images[image];
    name =
        file.bytes ? files_.add_image(safe_image_name(file), *file.bytes) : safe_image_name(file);
  }
  return name;
}

}  // namespace whittle::internal
