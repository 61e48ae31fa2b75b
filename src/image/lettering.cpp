// SPDX-License-Identifier: GPL-3.0-or-later
#include "image/lettering.h"

namespace whittle::internal {
namespace {

/// From the space to the underscore, three dots wide. Each octal digit is a row, from the top down.
constexpr std::array<std::uint16_t, 64> glyphs{
    000000, 022202, 055000, 057575, 036236, 051245, 025253, 022000, 012221, 042224, 052500,
    002720, 000024, 000700, 000002, 011244, 075557, 026227, 071747, 071717, 055711, 074717,
    074757, 071111, 075757, 075717, 002020, 002024, 012421, 007070, 042124, 061202, 075743,
    025755, 065656, 034443, 065556, 074647, 074644, 034553, 055755, 072227, 011152, 055655,
    044447, 057755, 065555, 025552, 065644, 025573, 065655, 034216, 072222, 055557, 055552,
    055775, 055255, 055222, 071247, 032223, 044211, 062226, 025000, 000007};
constexpr std::size_t dot_size = 3;

unsigned glyph_of(char letter) {
  if (letter >= 'a' && letter <= 'z') return glyphs[letter - 'a' + 'A' - ' '];
  return glyphs[(letter >= ' ' && letter <= '_' ? letter : '?') - ' '];
}

}  // namespace

void draw_text(std::string_view text, std::size_t left, std::size_t top, Bitmap& picture) {
  for (const char letter : text) {
    for (std::size_t y = 0; y < 5 * dot_size && top + y < picture.height; ++y) {
      for (std::size_t x = 0; x < 3 * dot_size && left + x < picture.width; ++x) {
        if ((glyph_of(letter) >> (14 - 3 * (y / dot_size) - x / dot_size) & 1U) != 0)
          picture.set(left + x, top + y, {});
      }
    }
    left += letter_width;
  }
}

}  // namespace whittle::internal
