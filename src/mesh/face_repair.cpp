// SPDX-License-Identifier: GPL-3.0-or-later
#include "mesh/face_repair.h"

#include <numeric>
#include <tuple>

#include "mesh/components.h"
#include "support/hash.h"
#include "support/parallel.h"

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

std::vector<Index> faces_of_inverted_solids(const Wedge_mesh& mesh) {
  // Finding the pieces of a large scan would add a twentieth to a fast run, and it has one that
  // matters.
  constexpr std::size_t most_faces_always_searched = 250000;
  // Only the largest pieces are taken to hold others, which keeps the time linear.
  constexpr std::size_t most_containers = 64;
  const std::vector<Triangle>& triangles = mesh.triangles;
  if (triangles.empty()) return {};
  const auto volume_of = [&](std::size_t f, const Vec3& origin) {
    const Corners t = corners_of(mesh.positions, triangles[f]);
    return dot(t[0] - origin, area_normal(t));
  };
  if (triangles.size() > most_faces_always_searched) {
    constexpr std::size_t chunk = 16384;
    std::vector<double> sums(triangles.size() / chunk + 1);
    for_each_chunk(triangles.size(), chunk, [&](std::size_t begin, std::size_t end) {
      double sum = 0;
      for (std::size_t f = begin; f < end; ++f)
        sum += volume_of(f, mesh.positions[triangles[0][0]]);
      sums[begin / chunk] = sum;
    });
    if (std::accumulate(sums.begin(), sums.end(), 0.0) >= 0) return {};
  }

  struct Solid {
    Box box;
    Vec3 origin;
    double volume = 0;
    /// Zero if it is closed; see `is_balanced`.
    std::uint64_t imbalance = 0;
    bool turns = false;
  };
  const std::vector<Index> piece_of = connected_pieces(triangles, mesh.positions.size());
  std::vector<Solid> solids(*std::max_element(piece_of.begin(), piece_of.end()) + std::size_t{1});
  for (std::size_t f = 0; f < triangles.size(); ++f) {
    Solid& solid = solids[piece_of[f]];
    if (solid.box.empty()) solid.origin = mesh.positions[triangles[f][0]];
    solid.volume += volume_of(f, solid.origin);
    for (std::size_t k = 0; k < 3; ++k) {
      solid.box.add(mesh.positions[triangles[f][k]]);
      const std::uint64_t from = triangles[f][k];
      const std::uint64_t to = triangles[f][next_corner(k)];
      solid.imbalance += scramble(from << 32U | to) - scramble(to << 32U | from);
    }
  }
  std::vector<Solid*> by_size;
  for (Solid& solid : solids) {
    if (!solid.box.empty()) by_size.push_back(&solid);
  }
  std::stable_sort(by_size.begin(), by_size.end(), [](const Solid* a, const Solid* b) {
    return a->box.diagonal() > b->box.diagonal();
  });
  for (std::size_t i = 0; i < by_size.size(); ++i) {
    Solid& own = *by_size[i];
    const auto end = by_size.begin() + static_cast<std::ptrdiff_t>(std::min(i, most_containers));
    const auto outer = std::find_if(by_size.begin(), end, [&](const Solid* other) {
      return other->box.contains(own.box.low) && other->box.contains(own.box.high);
    });
    // The two sides of a sheet enclose nothing but rounding.
    const bool faces_inward = own.volume < -1e-9 * std::pow(own.box.diagonal(), 3);
    own.turns = own.imbalance == 0 && (outer == end ? faces_inward : (*outer)->turns);
  }
  std::vector<Index> faces;
  for (Index f = 0; f < triangles.size(); ++f) {
    if (solids[piece_of[f]].turns) faces.push_back(f);
  }
  return faces;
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
