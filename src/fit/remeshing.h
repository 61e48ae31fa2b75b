// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "collapse/attribute_scales.h"
#include "fit/correspondence.h"

// Changes of connectivity that are judged against the original. They leave seams and borders alone.
namespace whittle::internal {

/// Flips the edges whose other diagonal fits the matches better, but none of a `frozen` face.
void flip_to_better_diagonals(Corner_table& mesh, const Correspondence& original,
                              const std::vector<Match>& matches,
                              const std::vector<Weighted_column>& columns,
                              std::vector<bool> frozen);

/// Halves up to `count` edges, those of the faces with the highest `errors`.
void split_worst_edges(Corner_table& mesh, const std::vector<double>& errors, std::size_t count);

}  // namespace whittle::internal
