// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <vector>

#include "certify/likeness.h"
#include "collapse/rules.h"
#include "whittle/internal/wedge_mesh.h"

namespace whittle::internal {

/// A column of the attribute table that the metric weighs.
struct Weighted_column {
  std::size_t column;
  /// The length that a difference of one counts as.
  double scale;
};

/// What a bound on the error holds: the colours, scalars and texture coordinates that have a
/// weight, and the labels of areas. `except` names one that is left out.
std::vector<Likeness::Held_attribute> held_attributes(const Wedge_mesh& mesh,
                                                      const Collapse_rules& rules,
                                                      double model_size, const std::string& except);

/// Turns the weights, which are free of units, into lengths. `model_size` is the longest side of
/// the whole model, in this mesh's units.
std::vector<Weighted_column> weighted_columns(const Wedge_mesh& mesh, const Collapse_rules& rules,
                                              double model_size);

}  // namespace whittle::internal
