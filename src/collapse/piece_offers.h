// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "collapse/collapse_pass.h"
#include "mesh/components.h"

namespace whittle::internal {

/// The connected pieces of a scheduler's meshes that may be dropped whole. Each is priced as a
/// collapse is: by its loss for every two of the faces that it has left.
class Piece_offers {
 public:
  /// `losses` must outlive this. A mesh without any keeps its pieces.
  void add_mesh(const Piece_losses* losses) { losses_.push_back(losses); }

  /// Counts the faces anew, and sorts the offers.
  void update(std::vector<Ranked_mesh>& meshes);
  /// The cost under which they would take so many faces; infinite if all would not.
  float cost_of_taking(std::size_t faces) const;
  /// Drops those under `threshold`, but neither the last piece nor one that is more than is to go,
  /// unless `must`. Returns whether it dropped any.
  bool drop(std::vector<Ranked_mesh>& meshes, float threshold, std::size_t target, bool must) const;

 private:
  struct Offer {
    float cost;
    Ranked_mesh* mesh;
    /// Any of its vertices.
    Index vertex;
    /// As they are drawn.
    std::size_t faces;
  };

  std::vector<const Piece_losses*> losses_;
  std::vector<Offer> offers_;
};

}  // namespace whittle::internal
