// SPDX-License-Identifier: GPL-3.0-or-later
#include "clustering/facets.h"

#include <algorithm>
#include <map>

#include "support/select.h"

namespace whittle::internal {

Facets::Facets(const Patch_surface& surface, double tolerance) : surface_(surface) {
  Partition partition = planar_patches(surface, tolerance);
  of_face_ = std::move(partition.patch_of_face);
  facets_.resize(partition.normals.size());
  for (Index f = 0; f < surface.faces(); ++f) {
    Facet& facet = facets_[of_face_[f]];
    facet.faces.push_back(f);
    facet.vertices.insert(facet.vertices.end(), surface.mesh().triangles[f].begin(),
                          surface.mesh().triangles[f].end());
    facet.normal = normalized(partition.normals[of_face_[f]]);
    const double own = area(surface.corners(f));
    facet.area += own;
    facet.center +=
        (facet.area > 0 ? own / facet.area : 1) * (centroid(surface.corners(f)) - facet.center);
  }
  for (Facet& facet : facets_) {
    sort_distinct(facet.vertices);
    std::map<Index, Link> links;
    std::vector<Index> on_bends;
    for (const Index f : facet.faces) {
      for (Halfedge h = 3 * f; h < 3 * f + 3; ++h) {
        const Halfedge opposite = surface.adjacency().opposite(h);
        const Index other = opposite == no_index ? no_index : of_face_[opposite / 3];
        if (other == of_face_[f]) continue;
        const double size = length(surface.position(Adjacency::next(h)) - surface.position(h));
        facet.perimeter += size;
        if (other == no_index) continue;
        const Link first{other, 0, dot(facet.normal, facets_[other].normal),
                         surface.across(h) == no_index};
        links.try_emplace(other, first).first->second.length += size;
        if (first.cosine > smooth_facet_cosine)
          on_bends.insert(on_bends.end(), {surface.vertex(h), surface.vertex(opposite)});
      }
    }
    for (const auto& entry : links) facet.links.push_back(entry.second);
    sort_distinct(on_bends);
    const auto bends = std::count_if(facet.links.begin(), facet.links.end(), [](const Link& link) {
      return link.cosine > smooth_facet_cosine;
    });
    if (bends >= 2 && on_bends.size() >= 4) facet.vertices = std::move(on_bends);
  }
}

Fit_data Facets::data_of(const std::vector<Index>& facets) const {
  Fit_data data;
  std::vector<Index> vertices;
  for (const Index i : facets) {
    for (const Index f : facets_[i].faces) data.faces.push_back(surface_.corners(f));
    vertices.insert(vertices.end(), facets_[i].vertices.begin(), facets_[i].vertices.end());
  }
  sort_distinct(vertices);
  data.points = select(surface_.mesh().positions, vertices);
  return data;
}

}  // namespace whittle::internal
