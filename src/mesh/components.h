// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "whittle/indexed_mesh.h"

namespace whittle::internal {

/// Removes the connected pieces whose diagonal is under `size`, except the largest. Returns how
/// many.
std::size_t drop_small_components(Indexed_mesh& mesh, double size);

}  // namespace whittle::internal
