// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>

namespace whittle::internal {

/// The bytes of a binary STL file: a comment and a 32-bit count, then a record for each face.
constexpr std::size_t stl_header_size = 84;
constexpr std::size_t stl_record_size = 50;

}  // namespace whittle::internal
