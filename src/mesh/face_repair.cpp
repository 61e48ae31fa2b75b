// SPDX-License-Identifier: GPL-3.0-or-later
#include "mesh/face_repair.h"

#include <tuple>

namespace whittle::internal {

std::vector<Index> faces_wound_wrongly(const Wedge_mesh& mesh, const Adjacency& adjacency,
                                       const std::function<bool(Index, Index)>& are_one_sheet) {
  enum class Winding : std::uint8_t { unknown, like_seed, unlike_seed };
  std::vector<Winding> winding(mesh.triangles.size(), Winding::unknown);
  std::vector<Index> wrong;
  std::vector<Index> sheet;
  for (Index seed = 0; seed < winding.size(); ++seed) {
    if (winding[seed] != Winding::unknown) continue;
    winding[seed] = Winding::like_seed;
    sheet = {seed};
    bool orientable = true;
    double lead = 0;
    for (std::size_t i = 0; i < sheet.size(); ++i) {
      const Index f = sheet[i];
      const bool like_seed = winding[f] == Winding::like_seed;
      lead += (like_seed ? 1 : -1) * area(corners_of(mesh.positions, mesh.triangles[f]));
      for (Halfedge h = 3 * f; h < 3 * f + 3; ++h) {
        const Halfedge other = adjacency.around(h);
        if (other == h || adjacency.around(other) != h) continue;
        const bool agrees = adjacency.source(other) != adjacency.source(h);
        // Two copies of one face say nothing about a sheet's winding.
        if (adjacency.apex(other) == adjacency.apex(h) || !are_one_sheet(f, Adjacency::face(other)))
          continue;
        const Winding expected = agrees == like_seed ? Winding::like_seed : Winding::unlike_seed;
        Winding& known = winding[Adjacency::face(other)];
        if (known == Winding::unknown) {
          known = expected;
          sheet.push_back(Adjacency::face(other));
        }
        orientable &= known == expected;
      }
    }
    for (const Index f : sheet) {
      if (orientable && winding[f] == (lead >= 0 ? Winding::unlike_seed : Winding::like_seed))
        wrong.push_back(f);
    }
  }
  return wrong;
}

std::vector<Index> doubled_faces(const Wedge_mesh& mesh, const Adjacency& adjacency) {
  using Key = std::tuple<Triangle, Triangle, Index>;
  std::vector<std::pair<Key, Index>> suspects;
  for (Index f = 0; f < mesh.triangles.size(); ++f) {
    if (adjacency.is_border(3 * f) || adjacency.opposite(3 * f) != no_index) continue;
    Triangle t = mesh.triangles[f];
    Triangle w = mesh.wedges.empty() ? Triangle{} : mesh.wedges[f];
    const auto lowest = std::min_element(t.begin(), t.end()) - t.begin();
    std::rotate(t.begin(), t.begin() + lowest, t.end());
    std::rotate(w.begin(), w.begin() + lowest, w.end());
    suspects.push_back({{t, w, mesh.face_groups.empty() ? 0 : mesh.face_groups[f]}, f});
  }
  std::sort(suspects.begin(), suspects.end());
  std::vector<Index> doubled;
  for (std::size_t i = 1; i < suspects.size(); ++i) {
    if (suspects[i].first == suspects[i - 1].first) doubled.push_back(suspects[i].second);
  }
  return doubled;
}

}  // namespace whittle::internal
