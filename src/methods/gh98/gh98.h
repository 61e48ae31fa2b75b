// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "methods/method.h"

namespace whittle::internal {

/// Edge collapse by the dense quadric over position and attributes (Garland and Heckbert 1998).
///
/// Unlike the paper, it has wedges. Unless it is `plain`, it is also memoryless and
/// volume-preserving, collapses in batches, and fits the result.
extern const Driver gh98_driver;

}  // namespace whittle::internal
