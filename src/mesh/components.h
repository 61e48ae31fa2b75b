// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "whittle/indexed_mesh.h"

namespace whittle::internal {

/// What it costs to lose each connected piece of a mesh, as an area times a squared distance. It is
/// infinite for one that must stay.
struct Piece_losses {
  std::vector<Index> piece_of_face;
  std::vector<double> of_piece;
};

/// For each triangle, a number that it shares with all that its indices join it to. The indices
/// are below `count`.
std::vector<Index> connected_pieces(const std::vector<Triangle>& triangles, std::size_t count);

/// The diagonal of the largest connected piece.
double largest_component(const Indexed_mesh& mesh);

/// Removes the connected pieces whose diagonal is under `size`. Returns how many.
std::size_t drop_small_components(Indexed_mesh& mesh, double size);

}  // namespace whittle::internal
