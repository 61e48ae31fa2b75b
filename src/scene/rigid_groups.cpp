// SPDX-License-Identifier: GPL-3.0-or-later
#include "scene/rigid_groups.h"

#include <map>

#include "mesh/attribute_table.h"

namespace whittle::internal {

bool has_morph_targets(const Part& part) {
  return find_attribute(part.mesh.attributes, Attribute_kind::displacement) != nullptr;
}

std::vector<std::vector<Placed_part>> rigid_groups(const Scene_data& scene) {
  using Number = std::optional<std::size_t>;
  std::map<std::array<Number, 3>, std::size_t> numbers;
  std::vector<std::vector<Placed_part>> groups;
  for (std::size_t i = 0; i < scene.parts.size(); ++i) {
    const Part& part = scene.parts[i];
    for (std::size_t placement = 0; placement < part.placements.size(); ++placement) {
      const Carrier carrier = part.carrier(placement);
      std::array<Number, 3> key{};
      if (has_morph_targets(part) || part.stays_apart) {
        key[0] = i;
      } else {
        key[carrier.skin ? 1 : 2] = carrier.skin ? carrier.skin : carrier.mover;
      }
      const std::size_t number = numbers.try_emplace(key, groups.size()).first->second;
      if (number == groups.size()) groups.emplace_back();
      groups[number].push_back({i, placement});
    }
  }
  return groups;
}

}  // namespace whittle::internal
