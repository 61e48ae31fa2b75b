// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "io/formats.h"
#include "progressive/split_sequence.h"

namespace whittle::internal {

/// Reads a .wpm file, or as much of one as is there. Throws `Input_error`.
Split_sequence read_wpm(const Source& source);

}  // namespace whittle::internal
