// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <filesystem>
#include <string_view>

namespace whittle::internal {

/// A file whose bytes the system reads as they are touched.
class Mapped_file {
 public:
  /// Throws `Input_error`.
  explicit Mapped_file(const std::filesystem::path& path);
  Mapped_file(const Mapped_file&) = delete;
  Mapped_file& operator=(const Mapped_file&) = delete;
  ~Mapped_file();

  std::string_view bytes() const { return {static_cast<const char*>(start_), size_}; }
  /// Stops what has been touched from counting as this process's memory. It can still be read.
  void release() const;

 private:
  void* start_ = nullptr;
  std::size_t size_ = 0;
};

}  // namespace whittle::internal
