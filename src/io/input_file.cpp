// SPDX-License-Identifier: GPL-3.0-or-later
#include "io/input_file.h"

#include <fmt/format.h>

#include <algorithm>

#include "io/random_access_file.h"
#include "whittle/error.h"

namespace whittle::internal {
namespace {

namespace fs = std::filesystem;

std::optional<fs::path> find_ignoring_case(fs::path found, const fs::path& relative) {
  std::error_code ignored;
  for (const fs::path& step : relative) {
    fs::path next = found / step;
    if (!fs::exists(next, ignored)) {
      for (fs::directory_iterator entry(found, ignored), end; entry != end;
           entry.increment(ignored)) {
        if (lower_case(entry->path().filename().string()) == lower_case(step.string()))
          next = entry->path();
      }
    }
    found = next;
  }
  return fs::is_regular_file(found, ignored) ? std::optional(found) : std::nullopt;
}

}  // namespace

void fail_to_read(const fs::path& path, const std::string& cause) {
  throw Input_error(fmt::format("{}: cannot be read: {}", path.string(), cause));
}

std::string read_file(const fs::path& path) {
  const Random_access_file file(path);
  std::string bytes;
  file.read(0, file.size(), bytes);
  return bytes;
}

std::optional<fs::path> find_referenced_file(const fs::path& folder, std::string_view reference) {
  std::string spelling(reference);
  std::replace(spelling.begin(), spelling.end(), '\\', '/');
  const fs::path start = folder.empty() ? "." : folder;
  if (auto found = find_ignoring_case(start, spelling)) return found;
  return find_ignoring_case(start, file_name_of(reference));
}

std::string file_name_of(std::string_view reference) {
  return std::string(reference.substr(reference.find_last_of("/\\") + 1));
}

std::string without_prefix(const std::string& message, const fs::path& file) {
  const std::string prefix = file.string() + ": ";
  return message.substr(message.rfind(prefix, 0) == 0 ? prefix.size() : 0);
}

std::string lower_case(std::string_view text) {
  std::string result(text);
  for (char& c : result) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return result;
}

std::string in_quotes(std::string_view text) {
  constexpr std::size_t longest = 80;
  std::string result = "'";
  for (const char c : text.substr(0, longest)) {
    const auto byte = static_cast<unsigned char>(c);
    result += byte < 0x20 || byte == 0x7f ? fmt::format("\\x{:02x}", byte) : std::string(1, c);
  }
  return result + (text.size() > longest ? "...'" : "'");
}

}  // namespace whittle::internal
