// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <string_view>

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
  std::string_view importance = {};
  Collapse_policy* policy = nullptr;
  bool plain = false;
};

}  // namespace whittle::internal
