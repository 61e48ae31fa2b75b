// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "whittle/internal/wedge_mesh.h"

namespace whittle::internal {

/// Locks both ends of every edge at which a sheet ends. A two-sided face counts as one sheet.
void lock_border(Wedge_mesh& mesh);

}  // namespace whittle::internal
