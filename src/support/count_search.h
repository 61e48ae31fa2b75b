// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <optional>

#include "support/progress.h"

namespace whittle::internal {

/// A value of a method's setting, and the count, as of faces, that it gave.
struct Count_trial {
  double setting;
  std::size_t count;
};

/// What a search knows: its last trial, and the last on each side of the target.
struct Count_bracket {
  Count_trial last{};
  std::optional<Count_trial> within = std::nullopt;
  std::optional<Count_trial> over = std::nullopt;
};

/// A method that cannot stop at a count aims between this share of it and all of it. Each further
/// percent would cost about one more run.
constexpr std::size_t near_enough_percent = 97;

inline bool uses_budget(std::size_t count, std::size_t target) {
  return 100 * count >= near_enough_percent * target;
}

/// Searches for the setting that gives `target`. It calls `count_at(setting)`, and then
/// `next(bracket)`, the method's own law for a better setting, until that returns nothing or
/// `most_trials` are made. The caller keeps whatever result it wants from `count_at`.
template <class Count_at, class Next>
Count_bracket search_count(std::size_t target, double first, int most_trials,
                           const Count_at& count_at, const Next& next) {
  Count_bracket bracket;
  for (std::optional<double> setting = first; setting && most_trials > 0; --most_trials) {
    bracket.last = {*setting, count_at(*setting)};
    checkpoint_closer(0.2);
    (bracket.last.count > target ? bracket.over : bracket.within) = bracket.last;
    if (most_trials > 1) setting = next(bracket);
  }
  return bracket;
}

}  // namespace whittle::internal
