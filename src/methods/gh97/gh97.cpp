// SPDX-License-Identifier: GPL-3.0-or-later
#include "methods/gh97/gh97.h"

#include "methods/edge_collapse/collapse_run.h"

namespace whittle::internal {

const Driver gh97_driver{reduce_by_collapse, check_collapse, nullptr,
                         Collapse_method{Attribute_metric::ignored}, sum_quadrics};

}  // namespace whittle::internal
