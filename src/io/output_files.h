// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <fmt/compile.h>
#include <fmt/format.h>

#include <cstring>
#include <deque>
#include <filesystem>
#include <map>
#include <optional>
#include <set>
#include <string_view>
#include <vector>

#include "system/file.h"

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
    do {
      const std::string_view some = bytes.substr(0, buffer_bytes);
      buffer_.append(some.data(), some.data() + some.size());
      flush_if_full();
      bytes.remove_prefix(some.size());
    } while (!bytes.empty());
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
  template <class T>
  void put_all(const std::vector<T>& values) {
    write({reinterpret_cast<const char*>(values.data()), values.size() * sizeof(T)});
  }

  /// Flushes it to the disk.
  void close();
  void commit();
  /// The same, but the file that it replaces is kept until this is destroyed, so that `undo` can
  /// put it back.
  void commit_for_now();
  void undo() noexcept;
  bool holds(const std::string& bytes) const;
  /// `path`, with symbolic links followed.
  const std::filesystem::path& target() const { return target_; }

 private:
  static constexpr std::size_t buffer_bytes = std::size_t{1} << 18U;

  void flush_if_full() {
    if (buffer_.size() >= buffer_bytes) flush();
  }
  void flush();
  [[noreturn]] void fail(const std::error_code& error) const;

  std::filesystem::path path_;
  std::filesystem::path target_;
  std::filesystem::path temporary_;
  std::filesystem::path replaced_;
  /// Empty once it is closed.
  std::optional<File> file_;
  fmt::memory_buffer buffer_;
};

/// Main files and those beside them. None appears until all are complete.
class Output_files {
 public:
  /// No file beside a main one takes this one's place. Unless it is `replaceable`, no main one
  /// does.
  void protect(const std::filesystem::path& path, bool replaceable = false);

  /// Spares `start` the search of a folder that is the job's own.
  void take_as_clear(const std::filesystem::path& folder);

  /// Starts the next main file, and clears its folder of what killed runs have left there. Warns of
  /// what it leaves.
  Output_file& start(const std::filesystem::path& path, std::vector<std::string>& warnings);
  Output_file& main() { return *main_; }

  /// Writes a file that has the main one's name with another extension, or a free name like that.
  /// Returns its name.
  std::string add_companion(std::string_view extension, std::string_view bytes);

  /// Puts an image beside the main file, and returns the name that it got. A different file of that
  /// name is never overwritten, and an equal one is shared.
  std::string add_image(const std::string& name, const std::string& bytes);

  void commit();

 private:
  Output_file& add(const std::filesystem::path& path);

  std::deque<Output_file> files_;
  Output_file* main_ = nullptr;
  /// By their targets.
  std::map<std::filesystem::path, const Output_file*> taken_;
  std::map<std::filesystem::path, bool> protected_;
  std::set<std::filesystem::path> folders_;
};

}  // namespace whittle::internal
