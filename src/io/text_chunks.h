// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "io/text_reader.h"
#include "support/parallel.h"
#include "whittle/error.h"

namespace whittle::internal {

/// Removes about `size` bytes from the start of `text`, up to the end of a line that ends with
/// `last_word` and is not continued, and returns them.
std::string_view take_chunk(std::string_view& text, std::size_t size, std::string_view last_word);

/// Reads the rest of `text` in chunks, which end as for `take_chunk`.
///
/// `parse(reader)` runs in parallel, and knows nothing of the other chunks. It returns a piece, or
/// nothing for a chunk that needs them. Then, in order, `append(piece, lines_before)` gets each
/// piece, and `read_in_turn()` reads any other chunk from `text`. So does one with an error or a
/// warning, whose message is thereby that of a plain reader.
template <class Parse, class Append, class Read>
void read_in_chunks(Text_reader& text, std::string_view last_word, const Parse& parse,
                    const Append& append, const Read& read_in_turn) {
  constexpr std::size_t chunk_bytes = std::size_t{1} << 18U;
  constexpr std::size_t chunks_at_once = 128;
  struct Chunk {
    std::string_view bytes;
    decltype(parse(text)) piece = std::nullopt;
    std::size_t lines = 0;
  };
  std::size_t lines_before = text.line() - 1;
  for (std::string_view rest = text.remaining(); !rest.empty();) {
    std::vector<Chunk> chunks;
    while (!rest.empty() && chunks.size() < chunks_at_once)
      chunks.push_back({take_chunk(rest, chunk_bytes, last_word)});
    parallel_for(chunks.size(), 1, [&](std::size_t i) {
      std::vector<std::string> warnings;
      Text_reader own(chunks[i].bytes, {}, warnings);
      try {
        chunks[i].piece = parse(own);
      } catch (const Input_error&) {
        return;
      }
      chunks[i].lines = own.line();
      if (!warnings.empty()) chunks[i].piece.reset();
    });
    for (Chunk& chunk : chunks) {
      text.skip_to(chunk.bytes, lines_before);
      if (chunk.piece) {
        append(*chunk.piece, lines_before);
        lines_before += chunk.lines;
      } else {
        read_in_turn();
        lines_before = text.line();
      }
    }
  }
  // A later message is about the last line.
  text.skip_to({}, std::max<std::size_t>(lines_before, 1) - 1);
}

}  // namespace whittle::internal
