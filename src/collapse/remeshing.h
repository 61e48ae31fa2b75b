// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "collapse/attribute_scales.h"
#include "collapse/correspondence.h"

// Changes of connectivity that are judged against the original. They leave seams and borders alone.
namespace whittle::internal {

/// Flips the edges whose other diagonal fits the matches better, but none of a `frozen` face. Faces
/// keep their numbers.
Reduced_mesh with_better_diagonals(const Collapse_mesh& mesh, const Correspondence& original,
                                   const std::vector<Match>& matches,
                                   const std::vector<Weighted_column>& columns,
                                   const std::vector<bool>& frozen);

/// Halves up to `count` edges, those of the faces with the highest `errors`.
Reduced_mesh with_split_edges(const Collapse_mesh& mesh, const std::vector<double>& errors,
                              std::size_t count);

}  // namespace whittle::internal
