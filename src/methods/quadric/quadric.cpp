// SPDX-License-Identifier: GPL-3.0-or-later
#include "methods/quadric/quadric.h"

#include "methods/edge_collapse/collapse_run.h"

namespace whittle::internal {

const Driver quadric_driver{reduce_by_collapse, check_collapse, nullptr,
                            Collapse_method{Attribute_metric::sparse}};

}  // namespace whittle::internal
