// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "whittle/internal/wedge_mesh.h"
#include "whittle/options.h"

namespace whittle::internal {

class Collapser;
struct Split_sequence;

/// The compiled rules of collapse, for a scheduler that keeps a mesh of its own. The session holds
/// a mirror of that mesh, and is told of each collapse. Vertices have the scheduler's numbers.
class Collapse_session {
 public:
  /// Takes over `collapser`, which may point into `input`. `corners` is its mesh as the user gave
  /// it, if that has attributes.
  Collapse_session(std::shared_ptr<Collapser> collapser, std::shared_ptr<const Wedge_mesh> input,
                   Wedge_mesh corners);
  /// Borrows `collapser`; `vertex_of` maps the scheduler's vertices to its.
  Collapse_session(Collapser& collapser, std::vector<Index> vertex_of);
  Collapse_session(const Collapse_session&) = delete;
  Collapse_session& operator=(const Collapse_session&) = delete;
  ~Collapse_session();

  /// Throws `Option_error` if the user's mesh has changed without the mirror.
  void check_in_step(std::size_t faces) const;
  /// At `position`, or else at the best one.
  std::optional<double> cost(Index a, Index b, const std::optional<Position>& position);
  /// Names the edge that is about to collapse.
  void select(Index a, Index b);
  /// The position of least error. It is asked for before every cost, so only that of the selected
  /// edge is checked, and may be missing.
  std::optional<Position> placement(Index a, Index b);
  bool allows(Index a, Index b, const Position& position);
  void commit(Index a, Index b, Index kept, const Position& position);

  std::size_t faces() const;
  /// The rms error of the costliest collapse so far.
  double worst_error() const;
  std::optional<double> certified_error() const;
  /// The mirror as it is now.
  Reduced_mesh result() const;

  /// Has the collapses recorded. It must be called before the first.
  void record();
  std::shared_ptr<const Split_sequence> recording() const;

  /// Called when the scheduler ends a run.
  std::function<void()> on_finished;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// Checks the options, and prepares a mesh that has one wedge a corner, for the policies.
std::shared_ptr<Collapse_session> open_session(Wedge_mesh mesh, const Collapse_options& options);

}  // namespace whittle::internal
