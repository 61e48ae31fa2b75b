// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "collapse/collapser.h"
#include "fit/correspondence.h"

namespace whittle::internal {

/// Writes what the original's attributes exceed the mesh's by at a match, as a row of the table.
void attribute_residuals(const Corner_table& mesh, const Correspondence& original,
                         const Match& match, double* residuals);

/// Sets the attributes of the unlocked vertices to those of least squared error over the matches.
void fit_attributes(Collapser& collapser, const Correspondence& original,
                    const std::vector<Match>& matches);

}  // namespace whittle::internal
