// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "collapse/collapser.h"
#include "fit/correspondence.h"

// Changes of connectivity that are judged against the original. They leave seams and borders alone.
namespace whittle::internal {

/// Flips the edges whose other diagonal fits the matches better.
void flip_to_better_diagonals(Collapser& collapser, const Correspondence& original,
                              const std::vector<Match>& matches);

/// Halves up to `count` edges, those of the faces with the highest `errors`.
void split_worst_edges(Collapser& collapser, const std::vector<double>& errors, std::size_t count);

}  // namespace whittle::internal
