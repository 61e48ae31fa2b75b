// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "system/file.h"

namespace whittle::internal {

/// A whole file of the input.
class Mapped_file : public File_mapping {
 public:
  /// Throws `Input_error`.
  explicit Mapped_file(const std::filesystem::path& path);

 private:
  /// Only a regular file has a size, so a pipe is refused before opening it would wait.
  Mapped_file(const std::filesystem::path& path, std::size_t size)
      : File_mapping(File(path, File::Access::read), size) {}
};

}  // namespace whittle::internal
