// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>
#include <filesystem>
#include <string_view>

namespace whittle::internal {

/// An open file. A call that fails throws `std::system_error`.
class File {
 public:
  enum class Access { read, create_new };

  File(const std::filesystem::path& path, Access access);
  File(const File&) = delete;
  File& operator=(const File&) = delete;
  ~File();

  /// Reads fewer than `count` bytes only where the file ends, and returns how many.
  std::size_t read(std::uint64_t offset, std::size_t count, char* into) const;
  void append(std::string_view bytes) const;
  /// Waits until the disk has it all.
  void flush_and_close();

 private:
  friend class File_mapping;
  int descriptor_;
};

/// The first bytes of a file, which the system reads as they are touched. They outlive the `File`.
class File_mapping {
 public:
  /// Throws `std::system_error`.
  File_mapping(const File& file, std::size_t size);
  File_mapping(const File_mapping&) = delete;
  File_mapping& operator=(const File_mapping&) = delete;
  ~File_mapping();

  std::string_view bytes() const { return {static_cast<const char*>(start_), size_}; }
  /// Stops what has been touched from counting as this process's memory. It can still be read.
  void release() const;

 private:
  void* start_ = nullptr;
  std::size_t size_;
};

/// Makes the renames in a folder last. Not every file system can.
void flush_folder(const std::filesystem::path& folder);

}  // namespace whittle::internal
