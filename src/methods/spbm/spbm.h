// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "methods/method.h"

namespace whittle::internal {

/// Patches whose outlines are simplified and filled (Ho 1999, chapter 4).
///
/// Unless it is `plain`, it differs from the paper: it flips edges and adds vertices inside
/// patches, spends 2.5 times a count, and collapses the rest by quadrics. It also halves chains at
/// their farthest vertex, not their middle one.
extern const Driver spbm_driver;

/// Throws `Option_error` for a value that is out of range.
void check_patch_options(const Patch_options& patches);

}  // namespace whittle::internal
