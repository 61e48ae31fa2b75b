// SPDX-License-Identifier: GPL-3.0-or-later
#include "scene/material_keys.h"

#include <fmt/format.h>

#include <sstream>

namespace whittle::internal {

std::pair<Texture_role, std::string> purpose_of(const Texture& texture) {
  return {texture.role,
          texture.role == Texture_role::other
              ? texture.pointer + texture.statement.substr(0, texture.statement.find(' '))
              : ""};
}

std::string unplaced(const std::string& statement, bool is_normal_map) {
  std::istringstream words(statement);
  std::string result;
  bool skipping = false;
  for (std::string word; words >> word;) {
    if (word.size() > 1 && word[0] == '-' && word[1] >= 'a')
      skipping = word == "-o" || word == "-s" || word == "-t" || word == "-clamp" ||
                 (word == "-bm" && is_normal_map);
    if (!skipping) result += (result.empty() ? "" : " ") + word;
  }
  return result;
}

std::string family_key(const Material& material) {
  std::string key = material.traits + (material.is_blended() ? "\nblended" : "");
  for (const std::string& statement : material.statements)
    key += states_a_factor(statement) ? "" : "\n" + statement;
  return key;
}

std::string page_key(const Material& material, bool any_color) {
  const std::array<double, 4>& color = material.base_color;
  std::string key = fmt::format("{}\n{} {} {} {} {} {}", family_key(material), material.metallic,
                                material.roughness, material.emissive[0], material.emissive[1],
                                material.emissive[2], color[3]);
  if (!any_color) key += fmt::format(" {} {} {}", color[0], color[1], color[2]);
  for (const Texture& texture : material.textures)
    key += fmt::format("\n{} {} {} {} {} {}", static_cast<int>(texture.role), texture.set,
                       texture.scale, texture.is_nearest, texture.pointer,
                       unplaced(texture.statement, false));
  return key;
}

}  // namespace whittle::internal
