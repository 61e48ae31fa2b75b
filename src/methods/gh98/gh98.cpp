// SPDX-License-Identifier: GPL-3.0-or-later
#include "methods/gh98/gh98.h"

#include "methods/edge_collapse/collapse_run.h"

namespace whittle::internal {

const Driver gh98_driver{reduce_by_collapse, check_collapse, nullptr,
                         Collapse_method{Attribute_metric::dense}, sum_quadrics};

}  // namespace whittle::internal
