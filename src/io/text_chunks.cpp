// SPDX-License-Identifier: GPL-3.0-or-later
#include "io/text_chunks.h"

namespace whittle::internal {

std::string_view take_chunk(std::string_view& text, std::size_t size, std::string_view last_word) {
  std::size_t end = text.find('\n', size);
  for (; end != std::string_view::npos; end = text.find('\n', end + 1)) {
    const std::string_view line = text.substr(0, text.find_last_not_of(" \t\r", end - 1) + 1);
    if (line.size() > last_word.size() && line.back() != '\\' &&
        line.substr(line.size() - last_word.size()) == last_word)
      break;
  }
  const std::string_view chunk = text.substr(0, end == std::string_view::npos ? end : end + 1);
  text.remove_prefix(chunk.size());
  return chunk;
}

}  // namespace whittle::internal
