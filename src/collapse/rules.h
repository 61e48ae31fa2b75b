// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <string>

#include "whittle/options.h"

namespace whittle::internal {

/// How a metric counts attributes.
enum class Attribute_metric {
  ignored,  ///< Garland and Heckbert 1997.
  dense,    ///< Garland and Heckbert 1998.
  sparse    ///< Hoppe 1999.
};

/// What a method of edge collapse tells the `Collapser`. The switches are `Collapse_options`'.
struct Collapse_rules {
  Attribute_metric attributes = Attribute_metric::sparse;
  Weights weights = {};
  bool memoryless = true;
  bool preserve_volume = true;
  Seams seams = Seams::automatic;
  /// As in `Simplify_options`.
  std::string importance = {};
  Collapse_policy* policy = nullptr;
  bool plain = false;

  /// An edge collapses into one of its ends, which keeps its attributes.
  bool keeps_vertices = false;
  /// A new position is rounded to multiples of this, where that adds next to nothing to its error.
  std::optional<double> lattice_step = std::nullopt;
  /// Until the first flip or split, a collapse also costs the largest squared distance of the
  /// original's vertices around it, as if over this area.
  std::optional<double> corner_area = std::nullopt;

  /// Whether a bound on the error holds the outlines between groups, labels and charts.
  bool holds_outlines() const { return seams != Seams::ignore && weights.seam > 0; }
};

}  // namespace whittle::internal
