// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "mesh/reduced_mesh.h"
#include "scene/reduction.h"
#include "visibility/appearance.h"

namespace whittle::internal {

/// The connected pieces of a task's meshes, from which those that show least are taken away.
class Piece_pruner {
 public:
  /// A piece costs the faces that it has in its mesh's output. `meshes` must outlive this.
  Piece_pruner(const std::vector<Reduction>& meshes, const Appearance& original);

  /// Removes pieces until the others cost at most `faces`, or one is left.
  void prune_to(double faces);
  std::size_t removed() const { return removed_; }
  /// How many times the area of all cards is that of the remaining ones; 1 without any.
  double thinning_of_cards() const;
  /// What is left of each mesh, with the cards enlarged by `scale`.
  std::vector<Reduced_mesh> remains(double scale) const;

 private:
  struct Piece {
    double faces = 0;
    /// As it is drawn.
    double area = 0;
    Box box;
    /// Small, open and nearly flat, and free to move.
    bool is_card = true;
    bool is_kept = true;
  };

  void add_pieces(const Reduction& mesh);
  /// What each piece's removal would add to the visible error, up to a factor.
  std::vector<double> losses() const;

  const std::vector<Reduction>& meshes_;
  const Appearance& original_;
  std::vector<Piece> pieces_;
  /// For each mesh, each face's.
  std::vector<std::vector<Index>> piece_of_;
  double faces_ = 0;
  std::size_t removed_ = 0;
};

}  // namespace whittle::internal
