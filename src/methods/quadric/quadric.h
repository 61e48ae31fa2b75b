// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "methods/method.h"

namespace whittle::internal {

/// Edge collapse by the sparse quadric over position and attributes (Hoppe 1999, section 4), with
/// wedges (5), memoryless (6.1) and volume-preserving (6.2).
///
/// Unless it is `plain`, it differs from the paper: it collapses in batches, estimates early costs,
/// weighs normals less, and fits the result.
extern const Driver quadric_driver;

}  // namespace whittle::internal
