// SPDX-License-Identifier: GPL-3.0-or-later
#include "whittle/internal/wedge_mesh.h"

#include "mesh/attribute_table.h"

namespace whittle::internal {
namespace {

/// Exporters round the copies of a value differently; a real seam is far wider than this.
constexpr double same_value = 2e-6;
/// Bounds the search at a vertex with thousands of distinct wedges.
constexpr int longest_search = 64;

bool same_row(const std::vector<Attribute>& attributes, Index a, Index b) {
  return a == b ||
         std::all_of(attributes.begin(), attributes.end(), [&](const Attribute& attribute) {
           const bool rounded = attribute.kind == Attribute_kind::normal ||
                                attribute.kind == Attribute_kind::tangent ||
                                attribute.kind == Attribute_kind::texcoord;
           return std::equal(
               row_of(attribute, a), row_of(attribute, a) + attribute.width, row_of(attribute, b),
               [&](double x, double y) { return std::abs(x - y) <= (rounded ? same_value : 0); });
         });
}

}  // namespace

void merge_equal_wedges(Wedge_mesh& mesh) {
  if (mesh.attributes.empty()) return;
  assert(mesh.wedges.size() == mesh.triangles.size());
  std::vector<Index> number(row_count(mesh.attributes[0]), no_index);
  std::vector<Index> rows;
  std::vector<Index> latest_at_vertex(mesh.positions.size(), no_index);
  std::vector<Index> earlier_at_vertex;
  const auto find_or_add = [&](Index v, Index row) {
    Index w = latest_at_vertex[v];
    for (int step = 0; w != no_index && step < longest_search; ++step, w = earlier_at_vertex[w]) {
      if (same_row(mesh.attributes, rows[w], row)) return w;
    }
    earlier_at_vertex.push_back(latest_at_vertex[v]);
    rows.push_back(row);
    return latest_at_vertex[v] = static_cast<Index>(rows.size() - 1);
  };
  for (std::size_t f = 0; f < mesh.triangles.size(); ++f) {
    for (std::size_t k = 0; k < 3; ++k) {
      Index& w = mesh.wedges[f][k];
      if (number[w] == no_index) number[w] = find_or_add(mesh.triangles[f][k], w);
      w = number[w];
    }
  }
  mesh.attributes = select_rows(mesh.attributes, rows);
}

}  // namespace whittle::internal
