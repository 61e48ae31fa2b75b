// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "scene/scene_data.h"

namespace whittle::internal {

/// Nothing that shows through an opening wider than this share of the diagonal counts as hidden.
constexpr double narrowest_opening = 0.01;

enum class Hidden { parts, faces };

/// Removes what cannot be seen from outside, and returns a sentence about it. Only what moves
/// together hides each other, and nothing that bends hides or is hidden.
std::string drop_hidden(Scene_data& scene, Hidden grain);

}  // namespace whittle::internal
