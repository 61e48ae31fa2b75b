// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <memory>
#include <string>
#include <vector>

namespace whittle::internal {

struct Zip_entry {
  /// As the zip spells it.
  std::string name;
  std::shared_ptr<const std::string> bytes;
};

/// The files, without the folders. Throws `Input_error`.
std::vector<Zip_entry> unzip(std::string_view bytes);
/// The same files always give the same bytes. Throws `Output_error`.
std::string zip_together(const std::vector<Zip_entry>& entries);

}  // namespace whittle::internal
