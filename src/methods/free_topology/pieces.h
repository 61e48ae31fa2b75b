// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "mesh/reduced_mesh.h"
#include "methods/task.h"
#include "visibility/appearance.h"

namespace whittle::internal {

/// The connected pieces of a task's meshes, and what it would cost to lose each.
class Scene_pieces {
 public:
  /// The task's meshes must outlive this.
  Scene_pieces(const Task& task, const Appearance& original);

  const Piece_losses& losses(std::size_t mesh) const { return losses_[mesh]; }

  /// Those that the meshes' outputs lack count as dropped from now on.
  void note_outputs();
  /// Drops the pieces whose boxes have a shorter diagonal than this share of the model's size, but
  /// never all.
  void drop_under(double size);
  std::size_t dropped() const;
  /// How many times the area of all cards is that of the remaining ones; 1 without any.
  double thinning_of_cards() const;
  /// What is left of each input, with the cards enlarged by `scale`.
  std::vector<Reduced_mesh> remains(double scale) const;

 private:
  struct Piece {
    /// In its mesh's units.
    double area = 0;
    Box box;
    /// Small, open and nearly flat, and free to move.
    bool is_card = true;
    bool is_kept = true;
    /// How many times its loss counts. It is infinite with a lock that the user has asked for.
    double weight = 0;
  };

  void add_pieces(const Reduction& mesh, const Task& task);
  void add_visible_losses(const Appearance& original);

  const std::vector<Reduction>& meshes_;
  /// For each mesh.
  std::vector<std::vector<Piece>> pieces_;
  std::vector<Piece_losses> losses_;
};

}  // namespace whittle::internal
