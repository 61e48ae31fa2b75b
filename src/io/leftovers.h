// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

namespace whittle::internal {

/// A new name in `folder` for a file of this process that is not meant to stay.
std::filesystem::path temporary_name(const std::filesystem::path& folder);

/// Removes such files of processes that have ended. Adds a warning for each folder of tiles that is
/// not `in_use`, which stays, since the call that made it can resume from it.
void clear_leftovers(const std::filesystem::path& folder,
                     const std::function<bool(const std::filesystem::path&)>& in_use,
                     std::vector<std::string>& warnings);

}  // namespace whittle::internal
