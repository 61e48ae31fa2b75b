// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <array>
#include <optional>

#include "whittle/indexed_mesh.h"

namespace whittle {
/// \addtogroup policies
/// @{

/// One's own rules for the parallel scheduler: see `Simplify_options::policy`.
///
/// The members are called from several threads. Calls of `collapsed` that overlap other calls have
/// no vertex in common with them, so state that is kept for each vertex needs no lock. If the
/// members use only that state and their arguments, the result is the same on any number of
/// threads.
///
/// Whittle's own rules still hold: the topology, locks, planes, no flipped faces, and any guarantee
/// that is asked for.
class Collapse_policy {
 public:
  struct Edge {
    /// As in the input.
    std::array<Index, 2> vertices;
    /// Where they are now.
    std::array<Position, 2> positions;
  };

  virtual ~Collapse_policy() = default;

  /// Where the merged vertex goes, or nothing if the edge must stay. It is not asked if an end is
  /// locked.
  virtual std::optional<Position> placement(const Edge& edge) const = 0;
  /// Cheap edges go first, in batches. Only the order of costs counts, as long as they are not
  /// negative and within about 20 decades of the mesh's size to the fourth.
  virtual double cost(const Edge& edge, const Position& position) const = 0;
  /// The filter. It is asked last, and only about collapses that are valid otherwise.
  virtual bool allows(const Edge& /*edge*/, const Position& /*position*/) const { return true; }
  /// The visitor. `kept` is the end that lives on, now at `position`.
  virtual void collapsed(const Edge& /*edge*/, Index /*kept*/, const Position& /*position*/) {}
};

/// @}
}  // namespace whittle
