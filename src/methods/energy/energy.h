// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "methods/method.h"

namespace whittle::internal {

/// Edge collapse in the order of the energy that it adds (Hoppe 1996).
///
/// Unless it is `plain`, it differs from the paper: it starts from the quadric's position and takes
/// one step from there, weighs points by area, adds a tenth of the quadric to the energy, and fits
/// the result. Either way, springs hold the new vertex but add nothing to the energy.
extern const Driver energy_driver;

}  // namespace whittle::internal
