// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>

namespace whittle::internal {

struct Byte_range {
  std::uint64_t offset = 0;
  std::uint64_t size = 0;
};

/// An image file, byte for byte.
struct Image_file {
  /// A file name without any folder.
  std::string name;
  /// Null if the file was not found, or was left on disk.
  std::shared_ptr<const std::string> bytes;
  /// The file that it was read from, if it has one of its own or was left on disk.
  std::filesystem::path path = {};
  /// Where in `path` it lies, if it was left there. Its name then ends as its format does.
  std::optional<Byte_range> on_disk = std::nullopt;

  bool exists() const { return bytes || on_disk; }
};

/// What a texture coordinate outside [0, 1] looks up.
enum class Wrap { repeat, clamp, mirror };

}  // namespace whittle::internal
