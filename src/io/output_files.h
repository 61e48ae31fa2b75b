// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <fmt/compile.h>
#include <fmt/format.h>

#include <cstring>
#include <deque>
#include <filesystem>
#include <string_view>

namespace whittle::internal {

/// A file that is written under a temporary name, and vanishes unless it is committed.
class Output_file {
 public:
  explicit Output_file(std::filesystem::path path);
  Output_file(const Output_file&) = delete;
  Output_file& operator=(const Output_file&) = delete;
  ~Output_file();

  const std::filesystem::path& path() const { return path_; }

  void write(std::string_view bytes) {
    buffer_.append(bytes.data(), bytes.data() + bytes.size());
    flush_if_full();
  }
  template <class Format, class... Arguments>
  void print(const Format& format, const Arguments&... arguments) {
    fmt::format_to(fmt::appender(buffer_), format, arguments...);
    flush_if_full();
  }
  /// The bytes of `value`, in the machine's order.
  template <class T>
  void put(const T& value) {
    const std::size_t size = buffer_.size();
    buffer_.resize(size + sizeof value);
    std::memcpy(buffer_.data() + size, &value, sizeof value);
    flush_if_full();
  }

  void close();
  void commit();

 private:
  void flush_if_full() {
    if (buffer_.size() >= std::size_t{1} << 18U) flush();
  }
  void flush();
  [[noreturn]] void fail() const;

  std::filesystem::path path_;
  /// `path_`, with symbolic links followed.
  std::filesystem::path target_;
  std::filesystem::path temporary_;
  int descriptor_ = -1;
  fmt::memory_buffer buffer_;
};

/// A main file and those beside it. None appears until all are complete.
class Output_files {
 public:
  explicit Output_files(const std::filesystem::path& path) { files_.emplace_back(path); }

  Output_file& main() { return files_.front(); }

  /// Writes the file that has the main one's name with another extension. Returns its name.
  std::string add_companion(std::string_view extension, std::string_view bytes);

  /// Puts an image beside the main file, and returns the name that it got. A different file of that
  /// name is never overwritten, and an equal one is shared.
  std::string add_image(const std::string& name, const std::string& bytes);

  void commit();

 private:
  void add(const std::string& name, std::string_view bytes);

  std::deque<Output_file> files_;
};

}  // namespace whittle::internal
