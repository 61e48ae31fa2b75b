// SPDX-License-Identifier: GPL-3.0-or-later
#include "collapse/attribute_scales.h"

#include "geometry/triangle.h"
#include "mesh/attribute_table.h"
#include "mesh/skin_motions.h"
#include "mesh/texture_scale.h"

namespace whittle::internal {
namespace {

double spread_of(const Attribute& attribute, std::size_t column) {
  const auto [low, high] = range_of(attribute, column);
  return high - low;
}

/// The length that a difference of one in `attribute` counts as.
double scale_of(const Wedge_mesh& mesh, const Attribute& attribute, const Weights& weights,
                double model_size) {
  const auto weight_or = [&](double fallback) { return attribute.weight.value_or(fallback); };
  switch (attribute.kind) {
    case Attribute_kind::color:
      return weight_or(weights.color) * model_size;
    case Attribute_kind::normal:
      return weight_or(weights.normal) * model_size;
    case Attribute_kind::texcoord: {
      // A mapping without area, such as a gradient strip, is taken to span the model once.
      const double unit =
          surface_per_texture_unit(mesh.positions, mesh.triangles, mesh.wedges, attribute);
      return weight_or(weights.texcoord) * (unit > 0 ? unit : weights.scalar * model_size);
    }
    case Attribute_kind::scalar: {
      double range = 0;
      for (std::size_t j = 0; j < attribute.width; ++j)
        range = std::max(range, spread_of(attribute, j));
      return range > 0 ? weight_or(weights.scalar) * model_size / range : 0;
    }
    case Attribute_kind::displacement:
      return weight_or(0);
    default:
      return 0;
  }
}

}  // namespace

std::vector<Likeness::Held_attribute> held_attributes(const Wedge_mesh& mesh,
                                                      const Collapse_rules& rules,
                                                      double model_size,
                                                      const std::string& except) {
  std::vector<Likeness::Held_attribute> held;
  for (std::size_t i = 0; i < mesh.attributes.size(); ++i) {
    const Attribute& attribute = mesh.attributes[i];
    const Attribute_kind kind = attribute.kind;
    if (is_skin_stand_in(mesh, i) || attribute.weight == 0.0 ||
        (!attribute.name.empty() &&
         (attribute.name == rules.importance || attribute.name == except)))
      continue;
    if (kind == Attribute_kind::label && rules.holds_outlines() && labels_areas(mesh, attribute))
      held.push_back({i, 0});
    if (rules.attributes == Attribute_metric::ignored ||
        (kind != Attribute_kind::color && kind != Attribute_kind::scalar &&
         kind != Attribute_kind::texcoord))
      continue;
    const double scale = scale_of(mesh, attribute, rules.weights, model_size);
    bool varies = false;
    for (std::size_t j = 0; j < attribute.width; ++j)
      varies = varies || spread_of(attribute, j) > 0;
    if (scale > 0 && varies)
      held.push_back({i, scale, attribute.weight.value_or(rules.weights.texcoord)});
  }
  return held;
}

std::vector<Weighted_column> weighted_columns(const Wedge_mesh& mesh, const Collapse_rules& rules,
                                              double model_size) {
  std::vector<Weighted_column> columns;
  if (rules.attributes == Attribute_metric::ignored) return columns;
  std::size_t offset = 0;
  for (const Attribute& attribute : mesh.attributes) {
    const bool steers = !rules.importance.empty() && attribute.name == rules.importance;
    const double scale = steers ? 0 : scale_of(mesh, attribute, rules.weights, model_size);
    for (std::size_t j = 0; j < attribute.width && scale > 0; ++j) {
      if (spread_of(attribute, j) > 0) columns.push_back({offset + j, scale});
    }
    offset += attribute.width;
  }
  return columns;
}

}  // namespace whittle::internal
