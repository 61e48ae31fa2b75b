// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "geometry/triangle.h"

namespace whittle::internal {

/// Exactly: 1 if a, b, c turn left, -1 if they turn right, and 0 on a line.
int orientation(const Vec2& a, const Vec2& b, const Vec2& c);

/// Exactly: whether the triangle has no area.
bool is_flat(const Corners& t);

}  // namespace whittle::internal
