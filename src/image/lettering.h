// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "image/bitmap.h"

namespace whittle::internal {

constexpr std::size_t letter_width = 12;
constexpr std::size_t letter_height = 16;

/// In black capitals, from its top left corner. What is not ASCII becomes a question mark.
void draw_text(std::string_view text, std::size_t left, std::size_t top, Bitmap& picture);

}  // namespace whittle::internal
