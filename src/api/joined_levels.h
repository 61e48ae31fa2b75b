// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "whittle/lods.h"

namespace whittle::internal {

/// The finest level, with the others as coarser levels of its parts.
/// \pre There is a level.
Scene joined_levels(const std::vector<Level>& levels);

}  // namespace whittle::internal
