// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "whittle/options.h"

namespace whittle::internal {

/// The callback for a step that takes the whole from `from` to `to`.
inline Progress_callback part_of(const Progress_callback& whole, double from, double to) {
  if (!whole) return {};
  return [whole, from, to](double share) { return whole(from + share * (to - from)); };
}

inline Progress_callback nth_part_of(const Progress_callback& whole, std::size_t n,
                                     std::size_t parts) {
  return part_of(whole, static_cast<double>(n) / static_cast<double>(parts),
                 static_cast<double>(n + 1) / static_cast<double>(parts));
}

}  // namespace whittle::internal
