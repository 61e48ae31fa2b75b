// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

namespace whittle::internal {

[[noreturn]] void fail_to_read(const std::filesystem::path& path, const std::string& cause);

/// The whole of a regular file. Throws `Input_error`.
std::string read_file(const std::filesystem::path& path);

/// The file that `reference` names from `folder`, as another system may have spelt it: with
/// backslashes, in other letter case, or with a path that only its author had.
std::optional<std::filesystem::path> find_referenced_file(const std::filesystem::path& folder,
                                                          std::string_view reference);

/// The last part of a path that has slashes or backslashes.
std::string file_name_of(std::string_view reference);

/// A message without the file's name before it, for a caller that puts a name of its own there.
std::string without_prefix(const std::string& message, const std::filesystem::path& file);

std::string lower_case(std::string_view text);

/// Text from a file, made fit for a message: shortened, and with control characters escaped.
std::string in_quotes(std::string_view text);

}  // namespace whittle::internal
