// SPDX-License-Identifier: GPL-3.0-or-later
#include "io/missing_values.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace whittle::internal {
namespace {

bool is_nan(double x) { return std::isnan(x); }

/// Spreads the values along the edges, so that none jumps where the missing ones start.
void spread_values(std::vector<double>& values, const std::vector<Triangle>& triangles) {
  std::vector<std::pair<Index, Index>> edges;
  std::vector<Index> front;
  for (const Triangle& t : triangles) {
    for (const Index from : t) {
      for (const Index to : t) {
        if (!is_nan(values[to])) continue;
        edges.emplace_back(from, to);
        if (!is_nan(values[from])) front.push_back(from);
      }
    }
  }
  std::sort(edges.begin(), edges.end());
  for (std::size_t i = 0; i < front.size(); ++i) {
    const Index from = front[i];
    for (auto edge = std::lower_bound(edges.begin(), edges.end(), std::pair(from, Index{0}));
         edge != edges.end() && edge->first == from; ++edge) {
      if (is_nan(values[edge->second])) values[front.emplace_back(edge->second)] = values[from];
    }
  }
}

void mark(std::vector<Attribute>& attributes, const std::vector<Triangle>& triangles) {
  std::vector<Attribute> labels;
  for (Attribute& attribute : attributes) {
    std::vector<double>& values = attribute.values;
    if (std::none_of(values.begin(), values.end(), is_nan)) continue;
    double filler = attribute.kind == Attribute_kind::color ? 1 : 0;
    if (attribute.kind == Attribute_kind::scalar && attribute.width == 1) {
      labels.push_back({attribute.name + "_missing", Attribute_kind::label, 1, values, std::nullopt,
                        Scalar_type::uint8});
      for (double& x : labels.back().values) x = is_nan(x) ? 1 : 0;
      spread_values(values, triangles);
      if (const auto known = std::find_if_not(values.begin(), values.end(), is_nan);
          known != values.end())
        filler = *known;
    }
    std::replace_if(values.begin(), values.end(), is_nan, filler);
  }
  attributes.insert(attributes.end(), labels.begin(), labels.end());
}

/// The place of a scalar's label, or past the end.
std::size_t label_of(const Attribute& scalar, const std::vector<Attribute>& attributes) {
  return static_cast<std::size_t>(std::find_if(attributes.begin(), attributes.end(),
                                               [&](const Attribute& label) {
                                                 return scalar.kind == Attribute_kind::scalar &&
                                                        label.kind == Attribute_kind::label &&
                                                        label.type == Scalar_type::uint8 &&
                                                        label.width == scalar.width &&
                                                        label.name == scalar.name + "_missing";
                                               }) -
                                  attributes.begin());
}

}  // namespace

void mark_missing_values(Indexed_mesh& mesh) {
  mark(mesh.attributes, mesh.triangles);
  mark(mesh.face_attributes, {});
}

bool has_missing_values(const Indexed_mesh& mesh) {
  const auto has = [](const std::vector<Attribute>& all) {
    return std::any_of(all.begin(), all.end(),
                       [&](const Attribute& a) { return label_of(a, all) < all.size(); });
  };
  return has(mesh.attributes) || has(mesh.face_attributes);
}

void restore_missing_values(Indexed_mesh& mesh) {
  for (std::vector<Attribute>* all : {&mesh.attributes, &mesh.face_attributes}) {
    for (std::size_t a = 0; a < all->size(); ++a) {
      const std::size_t label = label_of((*all)[a], *all);
      if (label == all->size() || label < a) continue;
      for (std::size_t i = 0; i < (*all)[a].values.size(); ++i) {
        if ((*all)[label].values[i] != 0)
          (*all)[a].values[i] = std::numeric_limits<double>::quiet_NaN();
      }
      all->erase(all->begin() + static_cast<std::ptrdiff_t>(label));
    }
  }
}

}  // namespace whittle::internal
