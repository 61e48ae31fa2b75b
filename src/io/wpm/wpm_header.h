// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "io/splits/split_codec.h"

namespace whittle::internal {

/// The first chunk of a .wpm file.
struct Wpm_header {
  /// The frame and the attributes, without any values.
  Split_sequence headers;
  Coding coding;
  std::size_t splits = 0;
};

std::string encode_header(const Wpm_header& header);
/// Throws `Input_error`.
Wpm_header decode_header(std::string_view bytes);

}  // namespace whittle::internal
