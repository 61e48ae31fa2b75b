// SPDX-License-Identifier: GPL-3.0-or-later
#include "methods/energy/energy.h"

#include "methods/edge_collapse/collapse_run.h"
#include "methods/energy/energy_scheduler.h"

namespace whittle::internal {

const Driver energy_driver{reduce_by_collapse, check_collapse, nullptr,
                           Collapse_method{Attribute_metric::sparse, collapse_by_energy}};

}  // namespace whittle::internal
