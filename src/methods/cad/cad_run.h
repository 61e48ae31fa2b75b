// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "methods/task.h"

namespace whittle::internal {

/// Keeps a CAD part's surfaces. Turned features become even prisms first, the surfaces become
/// constraints, and the plan's method does the rest.
Outcome run_stage(const stage::Recognise& recognise, const Task& task);

}  // namespace whittle::internal
