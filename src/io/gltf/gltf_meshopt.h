// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <string>

#include "io/gltf/gltf_document.h"

namespace whittle::internal {

// The codec of EXT_meshopt_compression.

/// The bytes of a buffer view, given its extension's object and the buffer that that names.
std::string decode_meshopt(const Json& settings, std::string_view buffer, std::size_t most_bytes,
                           const std::string& place);

/// `rows` are the view's own bytes, after any filter.
std::string encode_meshopt_rows(std::string_view rows, std::size_t stride);
std::string encode_meshopt_triangles(const std::vector<double>& indices);

}  // namespace whittle::internal
