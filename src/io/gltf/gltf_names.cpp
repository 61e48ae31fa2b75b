// SPDX-License-Identifier: GPL-3.0-or-later
#include "io/gltf/gltf_names.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "io/input_file.h"
#include "io/scalar_types.h"
#include "scene/pose.h"

namespace whittle::internal {
namespace {

struct Standard {
  std::string_view semantic;
  std::string_view name;
  Attribute_kind kind;
  bool numbered;
};

constexpr std::array<Standard, 6> standards{
    {{"NORMAL", "normal", Attribute_kind::normal, false},
     {"TANGENT", "tangent", Attribute_kind::tangent, false},
     {"TEXCOORD", "texcoord", Attribute_kind::texcoord, true},
     {"COLOR", "color", Attribute_kind::color, true},
     {"JOINTS", "joints", Attribute_kind::joints, true},
     {"WEIGHTS", "weights", Attribute_kind::joint_weights, true}}};

constexpr std::string_view target_prefix = "target_";
/// `Scalar_type` lists the types in the order of their codes.
constexpr int first_component_code = 5120;

}  // namespace

Attribute attribute_for_semantic(const std::string& semantic, std::size_t width, Scalar_type type,
                                 bool normalized) {
  const std::size_t underscore = std::min(semantic.find('_'), semantic.size());
  for (const Standard& standard : standards) {
    if (semantic.substr(0, underscore) != standard.semantic) continue;
    const std::string set = semantic.substr(underscore);
    const bool keeps_type = standard.kind == Attribute_kind::joints ||
                            (standard.kind == Attribute_kind::color &&
                             (type == Scalar_type::uint8 || type == Scalar_type::uint16));
    return {std::string(standard.name) + (set == "_0" ? "" : set),
            standard.kind,
            width,
            {},
            std::nullopt,
            keeps_type ? type : Scalar_type::float32};
  }
  const bool label = (is_integer(type) && !normalized) || semantic == "_BATCHID" ||
                     semantic.rfind("_FEATURE_ID", 0) == 0;
  return {semantic,     label ? Attribute_kind::label : Attribute_kind::scalar,
          width,        {},
          std::nullopt, label ? type : Scalar_type::float32};
}

Attribute attribute_for_target(std::size_t target, const std::string& semantic, std::size_t width) {
  return {morph_target_name(target, semantic), Attribute_kind::displacement, width, {}};
}

Semantic semantic_of(const Attribute& attribute, std::size_t set) {
  const std::string& name = attribute.name;
  if (attribute.kind == Attribute_kind::displacement && name.rfind(target_prefix, 0) == 0) {
    std::size_t target = 0;
    const auto [end, error] =
        std::from_chars(name.data() + target_prefix.size(), name.data() + name.size(), target);
    if (error == std::errc() && *end == '.') return {end + 1, target};
  }
  for (const Standard& standard : standards) {
    if (standard.kind != attribute.kind || (!standard.numbered && set > 0)) continue;
    return {std::string(standard.semantic) + (standard.numbered ? fmt::format("_{}", set) : ""),
            std::nullopt};
  }
  return {name.rfind('_', 0) == 0 || name.find(':') != std::string::npos ? name : "_" + name,
          std::nullopt};
}

std::optional<Scalar_type> component_type_of(std::size_t code) {
  if (code < first_component_code ||
      code > first_component_code + static_cast<std::size_t>(Scalar_type::float32))
    return std::nullopt;
  return static_cast<Scalar_type>(code - first_component_code);
}

int component_code_of(Scalar_type type) { return first_component_code + static_cast<int>(type); }

}  // namespace whittle::internal
