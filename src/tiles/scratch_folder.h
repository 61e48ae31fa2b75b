// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace whittle::internal {

/// Changes if any of the files does, by its size and its time.
std::uint64_t fingerprint_of(const std::vector<std::filesystem::path>& files);

/// Removes all that a folder holds.
void empty_out(const std::filesystem::path& folder);

/// The folder of a job's tiles. It is removed at the end and after an error, but stays if the
/// process is killed, and the same job then finds it again.
class Scratch_folder {
 public:
  /// `job` says all that the tiles depend on. Of several processes, only the `owner` removes it.
  Scratch_folder(const std::filesystem::path& parent, const std::string& job, bool is_owner);
  Scratch_folder(const Scratch_folder&) = delete;
  Scratch_folder& operator=(const Scratch_folder&) = delete;
  ~Scratch_folder();

  const std::filesystem::path& path() const { return path_; }
  /// Throws `Output_error`.
  void create() const;

 private:
  std::filesystem::path path_;
  bool is_owner_;
};

}  // namespace whittle::internal
