// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "whittle/indexed_mesh.h"

namespace whittle::internal {

// Files write NaN for "no value", and no method could interpolate that.

/// Replaces each NaN. A direction or a texture coordinate becomes zero, and a colour white. A
/// scalar takes the value of a neighbour, and a label NAME_missing says where.
void mark_missing_values(Indexed_mesh& mesh);

bool has_missing_values(const Indexed_mesh& mesh);
/// Puts NaN back, and takes those labels away.
void restore_missing_values(Indexed_mesh& mesh);

}  // namespace whittle::internal
