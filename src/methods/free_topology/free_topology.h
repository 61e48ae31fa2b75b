// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "methods/free_topology/pieces.h"
#include "methods/task.h"
#include "visibility/appearance.h"

namespace whittle::internal {

// The two ways to a count when the topology may change. Each fills in the outputs, of which some
// may be empty, and gives the outcome a visible error. Both have checkpoints.

/// How the task's inputs look.
Appearance appearance_of(const Task& task);
/// That of the task's outputs.
double visible_error(const Task& task, const Appearance& original);

/// Edge collapse that may also drop connected pieces, each at the price of what it shows. With a
/// bound and no count, it drops those that fit into a ball of that radius.
class Pruning_run {
 public:
  /// Runs it. The task and `original` must outlive this.
  Pruning_run(const Task& task, const Appearance& original);

  /// Whether it has met the target with so little visible error that nothing else could do better.
  bool is_good_enough() const;

  /// Unless it is good enough, it enlarges the remaining cards of foliage to make up for the others
  /// (Cook et al. 2007), and fits the outputs to the views. It gives up, with an infinite error,
  /// where it is far from `to_beat`.
  Outcome finish(double to_beat);

 private:
  const Task& task_;
  const Appearance& original_;
  Scene_pieces pieces_;
  /// Whether the first run only chooses the pieces, and a second one collapses what remains.
  bool is_a_trial_;
  Outcome outcome_;
};

/// Collapses a closed surface around each mesh, which spans its narrow gaps and tunnels, and takes
/// its attributes from the nearest faces. Under a bound, it gives a mesh its `bound` only if
/// it can prove the surface that near to the input.
Outcome wrap_and_collapse(const Task& task, const Appearance& original);

}  // namespace whittle::internal
