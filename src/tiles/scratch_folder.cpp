// SPDX-License-Identifier: GPL-3.0-or-later
#include "tiles/scratch_folder.h"

#include <fmt/format.h>

#include "support/hash.h"
#include "whittle/error.h"

namespace whittle::internal {

std::uint64_t fingerprint_of(const std::vector<std::filesystem::path>& files) {
  std::uint64_t hash = 0;
  for (const std::filesystem::path& file : files) {
    std::error_code ignored;
    hash = scramble(
        hash ^ std::hash<std::string>()(fmt::format(
                   "{} {} {}", std::filesystem::weakly_canonical(file, ignored).string(),
                   std::filesystem::file_size(file, ignored),
                   std::filesystem::last_write_time(file, ignored).time_since_epoch().count())));
  }
  return hash;
}

void empty_out(const std::filesystem::path& folder) {
  std::filesystem::remove_all(folder);
  std::filesystem::create_directory(folder);
}

Scratch_folder::Scratch_folder(const std::filesystem::path& parent, const std::string& job,
                               bool is_owner)
    : path_(parent / fmt::format("whittle-{:016x}.tiles", std::hash<std::string>()(job))),
      is_owner_(is_owner) {}

Scratch_folder::~Scratch_folder() {
  std::error_code ignored;
  if (is_owner_) std::filesystem::remove_all(path_, ignored);
}

void Scratch_folder::create() const {
  std::error_code error;
  std::filesystem::create_directory(path_, error);
  if (error)
    throw Output_error(
        fmt::format("{}: cannot make this scratch folder: {}", path_.string(), error.message()));
}

}  // namespace whittle::internal
