// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "scene/scene_data.h"

namespace whittle::internal {

/// One time that a part is drawn.
struct Placed_part {
  std::size_t part;
  std::size_t placement;
};

/// The drawn parts, in groups that no animation moves against each other. The parts of one skin
/// are a group, though it bends. A part with morph targets is a group by itself.
std::vector<std::vector<Placed_part>> rigid_groups(const Scene_data& scene);

bool has_morph_targets(const Part& part);

}  // namespace whittle::internal
