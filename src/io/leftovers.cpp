// SPDX-License-Identifier: GPL-3.0-or-later
#include "io/leftovers.h"

#include <fmt/format.h>

#include <atomic>
#include <charconv>

#include "system/process.h"

namespace whittle::internal {
namespace {

/// A process number means nothing on another machine that shares the folder.
const std::string& temporary_prefix() {
  static const std::string prefix =
      fmt::format(".whittle-{:08x}-", std::hash<std::string>()(host_name()) & 0xffffffffU);
  return prefix;
}

bool is_abandoned(const std::string& name) {
  if (name.rfind(temporary_prefix(), 0) != 0) return false;
  int process = 0;
  std::from_chars(name.data() + temporary_prefix().size(), name.data() + name.size(), process);
  return has_ended(Process_id{process});
}

}  // namespace

std::filesystem::path temporary_name(const std::filesystem::path& folder) {
  static std::atomic<unsigned> serial{0};
  return folder /
         fmt::format("{}{}-{}.tmp", temporary_prefix(), static_cast<int>(own_process()), serial++);
}

void clear_leftovers(const std::filesystem::path& folder,
                     const std::function<bool(const std::filesystem::path&)>& in_use,
                     std::vector<std::string>& warnings) {
  std::error_code error;
  for (std::filesystem::directory_iterator entry(folder, error), end; !error && entry != end;
       entry.increment(error)) {
    const std::filesystem::path& path = entry->path();
    const std::string name = path.filename().string();
    if (std::error_code ignored; path.extension() == ".tmp" && is_abandoned(name))
      std::filesystem::remove(path, ignored);
    if (path.extension() == ".tiles" && name.rfind("whittle-", 0) == 0 && !in_use(path))
      warnings.push_back(
          fmt::format("{}: another run left these tiles; repeat that run to resume, or delete them",
                      path.string()));
  }
}

}  // namespace whittle::internal
