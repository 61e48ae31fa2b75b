// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "methods/method.h"

namespace whittle::internal {

/// Edge collapse that keeps a CAD part's surfaces: see `Simplify_options::cad`. Turned features
/// become even prisms first, the surfaces become constraints, and the usual run does the rest.
Outcome collapse_as_cad(const Task& task);

}  // namespace whittle::internal
