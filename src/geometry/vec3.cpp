// SPDX-License-Identifier: GPL-3.0-or-later
#include "geometry/vec3.h"

namespace whittle::internal {

Vec3 rounded_to_float(const Vec3& p) {
  Vec3 result{};
  for (std::size_t d = 0; d < 3; ++d) {
    const volatile auto rounded = static_cast<float>(p[d]);
    result[d] = rounded;
  }
  return result;
}

}  // namespace whittle::internal
