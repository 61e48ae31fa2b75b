// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "geometry/triangle.h"

namespace whittle::internal {

enum class Contact {
  none,
  touching,  ///< They meet, but a solid behind one need not overlap a solid behind the other.
  piercing
};

/// How two triangles meet, other than in the vertices that they share by index. Whether they do is
/// exact. They only touch if one lies in front of the other, or their edges graze, within `depth`.
Contact contact_of(const Triangle& a, const Corners& at_a, const Triangle& b, const Corners& at_b,
                   double depth);

}  // namespace whittle::internal
