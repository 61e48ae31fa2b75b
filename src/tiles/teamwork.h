// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "whittle/out_of_core.h"

namespace whittle::internal {

/// Steps that all processes of a team take together. Each returns false if any process was
/// cancelled, and if one fails, all throw.
class Teamwork {
 public:
  /// Throws `Option_error` if the team makes no sense.
  explicit Teamwork(Team team);

  bool leads() const { return team_.rank == 0; }
  /// What each process may use: the least cap that any was given, or its share of its machine.
  std::uint64_t memory(std::optional<std::uint64_t> cap) const;

  /// Runs `step` here, and waits for the others.
  bool together(const std::function<bool()>& step) const;
  /// Runs `step` in the first process alone, with its checkpoints going to `progress`.
  bool by_leader(const Progress_callback& progress, const std::function<void()>& step) const;
  /// Each process takes every n-th task, and works on up to `at_once` of them side by side.
  bool share_out(std::size_t tasks, const Progress_callback& progress,
                 const std::function<void(std::size_t)>& task, std::size_t at_once = 1) const;

 private:
  Team team_;
};

}  // namespace whittle::internal
