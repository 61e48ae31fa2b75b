// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "collapse/collapser.h"
#include "fit/correspondence.h"

// Changes of connectivity other than collapses.

namespace whittle::internal {

/// Whether the new faces of a flip lie like the old ones, on the surface and in every texture.
bool lies_alike(const Corner_table& mesh, const Face_edit& edit);

/// Splits an edge of any kind, `share` of the way from `a`, if that is valid. Returns the new
/// vertex, or `no_index`.
Index try_split(Collapser& collapser, Index a, Index b, double share, Workspace& work);

/// Flips the edges whose other diagonal fits the matches better.
void flip_to_better_diagonals(Collapser& collapser, const Correspondence& original,
                              const std::vector<Match>& matches);

/// Halves up to `count` edges, those of the faces with the highest `errors`.
void split_worst_edges(Collapser& collapser, const std::vector<double>& errors, std::size_t count);

}  // namespace whittle::internal
