// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "io/formats.h"
#include "progressive/split_sequence.h"
#include "whittle/progressive.h"

namespace whittle::internal {

/// Reads a .wpm file, or as much of one as is there. Throws `Input_error`.
Split_sequence read_wpm(const Source& source);

/// Without `position_bits`, nothing is lost.
void write_wpm(const Split_sequence& sequence, std::optional<std::size_t> position_bits,
               Output_file& file);

}  // namespace whittle::internal
