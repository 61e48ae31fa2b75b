// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "system/file.h"

namespace whittle::internal {

/// A regular file that is read in pieces. Every call throws `Input_error` if it fails.
class Random_access_file {
 public:
  explicit Random_access_file(const std::filesystem::path& path);

  const std::filesystem::path& path() const { return path_; }
  std::uint64_t size() const { return size_; }

  /// Appends `count` bytes to `bytes`.
  void read(std::uint64_t offset, std::size_t count, std::string& bytes) const;
  template <class T>
  T get(std::uint64_t offset) const {
    T value{};
    read(offset, sizeof value, reinterpret_cast<char*>(&value));
    return value;
  }
  template <class T>
  std::vector<T> get_all(std::uint64_t offset, std::size_t count) const {
    if (count > size_ / sizeof(T)) fail(size_, "the file ends");
    std::vector<T> values(count);
    read(offset, count * sizeof(T), reinterpret_cast<char*>(values.data()));
    return values;
  }
  void read(std::uint64_t offset, std::size_t count, char* into) const;

  [[noreturn]] void fail(std::uint64_t offset, const std::string& cause) const;

 private:
  std::filesystem::path path_;
  std::uint64_t size_;
  File file_;
};

}  // namespace whittle::internal
