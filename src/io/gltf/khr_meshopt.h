// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <string>
#include <string_view>

#include "io/gltf/gltf_document.h"

namespace whittle::internal {

// What Khronos's KHR_meshopt_compression adds to EXT_meshopt_compression. The meshoptimizer of
// Debian 12 knows none of it.

/// Gives the extension its older name, under which the rest is read and written.
void rename_khr_meshopt(Json& json);

bool is_meshopt_version_1(std::string_view stream);

/// Fills `rows`, which has the size that it is to have. False if the stream is damaged.
bool decode_meshopt_version_1(std::string_view stream, std::size_t stride, std::string& rows);

/// From YCoCg to RGBA, in rows of 4 or 8 bytes.
void undo_color_filter(std::string& rows, std::size_t stride);

}  // namespace whittle::internal
