// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <optional>

#include "certify/facing.h"
#include "whittle/options.h"

namespace whittle::internal {

/// Stands for the bits of a vertex whose faces are all the original's.
constexpr std::uint8_t facing_of_own_faces = 0x80;

/// A mesh that has lost its cheapest vertices, and what a `Collapser` needs to go on from there.
struct Thinned_mesh {
  Reduced_mesh reduced;
  /// The original's, and each vertex's bits of it.
  Facing facing;
  std::vector<std::uint8_t> faced;
  /// The rms error of the costliest collapse.
  double error;
};

struct Thinning_goal {
  /// It leaves at least this many faces besides those that it cannot change.
  std::size_t faces;
  /// If it can change nearly all, it goes on to exactly this many, or one fewer.
  std::optional<std::size_t> last_faces;
  bool preserve_volume;
  /// Whether the last collapses on the way there are ordered by exact costs.
  bool ends_exactly;
};

bool can_be_thinned(const Wedge_mesh& mesh);

/// The first collapses of a run, whose order matters little, on a `Ring_mesh`. It works in passes
/// and blocks as the `Parallel_scheduler` does, so the threads do not change the result. Nothing if
/// `progress` cancelled it.
std::optional<Thinned_mesh> thin_out(const Wedge_mesh& mesh, const Thinning_goal& goal,
                                     const Progress_callback& progress);

}  // namespace whittle::internal
