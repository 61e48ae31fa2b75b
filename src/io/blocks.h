// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "io/formats.h"

namespace whittle::internal {

// A scanner writes a large site as *blocks*: a folder of mesh files that together are one model.

/// A file itself, or the mesh files in and below a folder, in the order of their names. Throws
/// `Input_error` if a folder has none, or has several formats.
std::vector<std::filesystem::path> blocks_of(const std::filesystem::path& path);

/// The blocks as one mesh in world space.
Scene_data read_blocks(const std::filesystem::path& folder, const Read_options& options);

/// One for all blocks. Nothing if they are in a format that cannot be streamed.
std::optional<Outline> outline_of(const std::filesystem::path& path);

}  // namespace whittle::internal
