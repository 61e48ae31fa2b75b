// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "methods/method.h"

namespace whittle::internal {

/// Fronts that advance over patches, in triangles that are proved near the surface (Ho 1999,
/// chapter 3).
///
/// Unlike the paper, its patches span at most 40 degrees, a patch that fails is cut in half, and a
/// count below what the patches allow is reached by collapses.
extern const Driver greedy_cuts_driver;

}  // namespace whittle::internal
