// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "methods/budget.h"

namespace whittle::internal {

// What the methods that mesh patches share.

/// Runs `reduce` on each mesh, and collapses the faces that it leaves above the count. A plain run
/// then says that its result is not the paper's.
Outcome reduce_each_by_patches(const Task& task, const char* name, const Patch_options& patches,
                               const std::function<Reduced_mesh(const Single_task&)>& reduce);

}  // namespace whittle::internal
