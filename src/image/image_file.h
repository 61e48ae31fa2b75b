// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <filesystem>
#include <memory>
#include <string>

namespace whittle::internal {

/// An image file, byte for byte.
struct Image_file {
  /// A file name without any folder.
  std::string name;
  /// Null if the file was not found.
  std::shared_ptr<const std::string> bytes;
  /// The file that it was read from, if it has one of its own.
  std::filesystem::path path = {};
};

/// What a texture coordinate outside [0, 1] looks up.
enum class Wrap { repeat, clamp, mirror };

}  // namespace whittle::internal
