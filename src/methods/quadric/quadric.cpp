// SPDX-License-Identifier: GPL-3.0-or-later
#include "methods/quadric/quadric.h"

#include "methods/edge_collapse/collapse_run.h"

namespace whittle::internal {

namespace {

void weigh_as_hoppe(Simplify_options& options) {
  constexpr double published_normal_weight = 0.02;
  if (options.weights.normal == Weights().normal) options.weights.normal = published_normal_weight;
}

}  // namespace

const Driver quadric_driver{reduce_by_collapse, check_collapse, nullptr,
                            Collapse_method{Attribute_metric::sparse}, weigh_as_hoppe};

}  // namespace whittle::internal
