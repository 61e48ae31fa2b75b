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

/// Runs `job`, whose checkpoints on this thread call `progress`. Returns false if that cancelled
/// it. It spares deep code from passing a callback down and a verdict up.
bool with_checkpoints(const Progress_callback& progress, const std::function<void()>& job);

/// Says that the job has come this far, unless it has said more. It unwinds the job if that is
/// cancelled.
/// \pre It is not in a parallel loop, whose thread may belong to another job.
void checkpoint(double share = 0);

/// For a job of like steps whose number is not known: each takes this share of what is left.
void checkpoint_closer(double share_of_rest);

/// `for_each_chunk`, with a checkpoint after each 128 chunks. All take this share of what is left.
void for_each_chunk_with_checkpoints(std::size_t count, std::size_t chunk_size,
                                     double share_of_rest,
                                     const std::function<void(std::size_t, std::size_t)>& body);

/// For a step that takes a callback, and this share of what is left. Its calls are checkpoints, so
/// they always return true.
Progress_callback as_checkpoints(double share_of_rest);

/// Runs `step`, whose own checkpoints then cover this share of what is left.
inline void as_step(double share_of_rest, const std::function<void()>& step) {
  const Progress_callback own = as_checkpoints(share_of_rest);
  with_checkpoints(own, step);
  if (own) own(1);
}

/// The share of what is left that the i-th of some like steps takes.
inline double share_of_step(std::size_t i, std::size_t steps) {
  return 1 / static_cast<double>(steps - i);
}

}  // namespace whittle::internal
