// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <filesystem>
#include <string_view>

#include "io/formats.h"

namespace whittle::internal {

/// The usual extension of the image format that `bytes` start with, such as ".png"; else empty.
std::string_view image_extension(std::string_view bytes);

/// The image that a file refers to. One that is missing or is no image gives a warning and no
/// bytes. Those of a streamed source are left on disk.
Image_file read_image_file(const Source& referrer, std::string_view reference,
                           std::vector<std::string>& warnings);

/// Adds that image, unless the scene has it already, and returns its index.
Index load_image(const Source& referrer, std::string_view reference, Scene_data& scene);

/// The image with its bytes, if it was left on disk.
Image_file loaded(Image_file image);

/// A name for an image that is safe in any folder and in any of the formats.
std::string safe_image_name(const Image_file& image);

/// A file name as a URI, and back.
std::string percent_encoded(std::string_view name);
std::string percent_decoded(const std::string& uri);

/// Writes each image beside the output the first time that its name is asked for.
class Image_names {
 public:
  Image_names(const Scene_data& scene, Output_files& files)
      : scene_(scene), files_(files), names_(scene.images.size()) {}

  const std::string& operator()(Index image);

 private:
  const Scene_data& scene_;
  Output_files& files_;
  std::vector<std::string> names_;
};

/// For a message, on bytes that `decode_image` has refused.
std::string why_undecodable(std::string_view bytes);

}  // namespace whittle::internal
