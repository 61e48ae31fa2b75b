// SPDX-License-Identifier: GPL-3.0-or-later
#include "certify/likeness.h"

#include <map>

#include "mesh/attribute_table.h"
#include "mesh/components.h"

namespace whittle::internal {
namespace {

/// Parts the faces of each region by `key_of(face)`.
template <class Key_of>
void subdivide(std::vector<Index>& regions, const Key_of& key_of) {
  using Key = std::pair<Index, decltype(key_of(0))>;
  std::map<Key, Index> numbers;
  auto last = numbers.end();
  for (std::size_t f = 0; f < regions.size(); ++f) {
    const Key key{regions[f], key_of(f)};
    if (last == numbers.end() || last->first != key)
      last = numbers.try_emplace(key, static_cast<Index>(numbers.size())).first;
    regions[f] = last->second;
  }
}

Vec3 labels_at(const Attribute& labels, std::size_t column, const Triangle& wedges) {
  return set_of_labels({row_of(labels, wedges[0])[column], row_of(labels, wedges[1])[column],
                        row_of(labels, wedges[2])[column]});
}

std::vector<Index> charts_of(const Wedge_mesh& mesh, const Attribute& texcoord) {
  Wedge_mesh mapped{mesh.positions, mesh.triangles, mesh.wedges, {texcoord}, {}, {}};
  merge_equal_wedges(mapped);
  return connected_pieces(mapped.wedges, row_count(mapped.attributes[0]));
}

}  // namespace

std::vector<Index> regions_of(const Wedge_mesh& mesh, const Likeness& likeness) {
  if (mesh.face_groups.empty() && likeness.attributes.empty()) return {};
  std::vector<Index> regions(mesh.triangles.size());
  if (likeness.outlines && !mesh.face_groups.empty())
    subdivide(regions, [&](std::size_t f) { return mesh.face_groups[f]; });
  for (const Likeness::Held_attribute& held : likeness.attributes) {
    const Attribute& attribute = mesh.attributes[held.number];
    if (attribute.kind == Attribute_kind::texcoord)
      subdivide(regions,
                [charts = charts_of(mesh, attribute)](std::size_t f) { return charts[f]; });
    for (std::size_t j = 0; attribute.kind == Attribute_kind::label && j < attribute.width; ++j)
      subdivide(regions, [&](std::size_t f) { return labels_at(attribute, j, mesh.wedges[f]); });
  }
  if (std::all_of(regions.begin(), regions.end(), [](Index region) { return region == 0; }))
    return {};
  return regions;
}

bool labels_areas(const Wedge_mesh& mesh, const Attribute& labels) {
  const auto is_uniform = [&](const Triangle& w) {
    const double* first = row_of(labels, w[0]);
    return std::equal(first, first + labels.width, row_of(labels, w[1])) &&
           std::equal(first, first + labels.width, row_of(labels, w[2]));
  };
  return 2 * static_cast<std::size_t>(
                 std::count_if(mesh.wedges.begin(), mesh.wedges.end(), is_uniform)) >
         mesh.wedges.size();
}

}  // namespace whittle::internal
