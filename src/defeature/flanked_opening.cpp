// SPDX-License-Identifier: GPL-3.0-or-later
#include "defeature/flanked_opening.h"

#include "support/parallel.h"
#include "support/select.h"

namespace whittle::internal {

bool Flanked_opening::lies_on(const Flank& flank, Index number, const Corners& t) const {
  const Recognition::Surface& own = piece_.recognised(number);
  const Primitive& primitive = flank.surface->primitive;
  return primitive.kind == own.primitive.kind &&
         dot(flank.surface->normal(centroid(t)), own.normal(centroid(t))) > 0.9999 &&
         std::abs(primitive.minor_radius - own.primitive.minor_radius) <=
             corner_slack * tolerance_ &&
         std::all_of(t.begin(), t.end(), [&](const Vec3& p) {
           return std::abs(primitive.offset(p).distance - own.primitive.offset(p).distance) <=
                  0.5 * flank.sag;
         });
}

/// Surfaces that a feature has parted are one flank again.
void Flanked_opening::add_flank(Index face) {
  const Index number = piece_.surface_at(face);
  const Corners t = surface_.corners(face);
  const auto [entry, is_new] = flank_of_surface_.try_emplace(number);
  if (is_new && number == no_index) {
    static const Recognition::Surface membranes;
    entry->second = static_cast<Index>(flanks_.size());
    flanks_.push_back({&membranes, number});
  } else if (is_new) {
    entry->second = static_cast<Index>(
        std::find_if(flanks_.begin(), flanks_.end(),
                     [&](const Flank& flank) { return lies_on(flank, number, t); }) -
        flanks_.begin());
    if (entry->second == flanks_.size())
      flanks_.push_back({&piece_.recognised(number), number, corner_slack * tolerance_});
    Flank& flank = flanks_[entry->second];
    flank.sag = std::max(flank.sag, piece_.sag_of(number));
    if (piece_.recognised(number).faces.size() > flank.surface->faces.size())
      flank = {&piece_.recognised(number), number, flank.sag};
  }
  beside_.resize(flanks_.size());
  beside_[entry->second].insert(face);
}

bool Flanked_opening::find_flanks() {
  for (const Loop& loop : loops_) {
    const auto first = static_cast<Index>(steps_.size());
    for (std::size_t i = 0; i < loop.size(); ++i) {
      const std::size_t next = (i + 1) % loop.size();
      Step step{loop[i], 0, static_cast<Index>(first + next)};
      for (Halfedge h = surface_.across(loop[i]);; h = surface_.across(Adjacency::previous(h))) {
        if (h == no_index || opening_.has(h / 3)) return false;
        add_flank(h / 3);
        if (Adjacency::previous(h) == surface_.across(loop[next])) break;
        step.spokes.push_back(h);
      }
      step.flank = flank_at(surface_.across(loop[i]) / 3);
      vertices_[from(step)] = surface_.across(loop[(i + loop.size() - 1) % loop.size()]);
      steps_.push_back(std::move(step));
    }
  }
  return true;
}

bool Flanked_opening::trace(const New_edge& edge, int depth,
                            std::vector<std::vector<Patch_edge>>& outlines) const {
  constexpr int deepest_halving = 10;
  constexpr double tangent_flank_cosine = 0.985;
  const Flank& left = flanks_[edge.left];
  const Flank& right = flanks_[edge.right];
  if (!left.is_plane() || !right.is_plane()) {
    const Vec3 middle = 0.5 * (edge.from + edge.to);
    const std::optional<Vec3> on_curve = meeting_point({&left, &right}, middle, tolerance_);
    const double sag =
        std::min(left.is_plane() ? right.sag : left.sag, right.is_plane() ? left.sag : right.sag);
    // Where they are tangent, the least error in their fits moves their curve far, or leaves none.
    const bool are_tangent =
        dot(left.surface->normal(middle), right.surface->normal(middle)) > tangent_flank_cosine &&
        std::max(left.surface->primitive.distance(middle),
                 right.surface->primitive.distance(middle)) <= sag;
    if (!are_tangent && (!on_curve || depth == deepest_halving)) return false;
    if (!are_tangent && length(*on_curve - middle) > 1.05 * sag)
      return trace({edge.from, representable(*on_curve), edge.left, edge.right}, depth + 1,
                   outlines) &&
             trace({representable(*on_curve), edge.to, edge.left, edge.right}, depth + 1, outlines);
  }
  outlines[edge.left].push_back({edge.from, edge.to});
  outlines[edge.right].push_back({edge.to, edge.from});
  return true;
}

std::vector<Index> Flanked_opening::faces_within(Reach reach, Index flank) const {
  if (reach == Reach::none) return {};
  std::set<Index> seen = beside_[flank];
  std::vector<Index> faces(seen.begin(), seen.end());
  for (std::size_t i = 0; reach == Reach::whole && i < faces.size(); ++i) {
    for (Halfedge h = 3 * faces[i]; h < 3 * faces[i] + 3; ++h) {
      const Halfedge other = surface_.across(h);
      if (other != no_index && !opening_.has(other / 3) && flank_at(other / 3) == flank &&
          piece_.looks_alike_across(h) && seen.insert(other / 3).second)
        faces.push_back(other / 3);
    }
  }
  return faces;
}

Cap Flanked_opening::cap_of(const std::vector<Corners>& triangles, Index flank,
                            const std::vector<Index>& replaced) const {
  std::map<Vec3, Halfedge> own;
  const auto add_corners = [&](Index f) {
    for (Halfedge h = 3 * f; h < 3 * f + 3; ++h) own.emplace(surface_.position(h), h);
  };
  std::for_each(beside_[flank].begin(), beside_[flank].end(), add_corners);
  std::for_each(replaced.begin(), replaced.end(), add_corners);
  Cap cap{{3 * *beside_[flank].begin()}, {}, {}, flanks_[flank].number};
  std::map<Vec3, Index> numbers;
  for (const bool old : {true, false}) {
    for (const Corners& t : triangles) {
      for (const Vec3& p : t) {
        const Halfedge h = own.count(p) > 0         ? own[p]
                           : vertices_.count(p) > 0 ? vertices_.at(p)
                                                    : no_index;
        if ((h != no_index) != old ||
            !numbers.emplace(p, cap.halfedges.size() + cap.inner.size()).second)
          continue;
        if (old) cap.halfedges.push_back(h);
        if (!old) cap.inner.push_back(representable(p));
      }
    }
  }
  for (const Corners& t : triangles)
    cap.triangles.push_back({numbers[t[0]], numbers[t[1]], numbers[t[2]]});
  cap.extended_faces = nearest_faces(triangles, {beside_[flank].begin(), beside_[flank].end()});
  return cap;
}

/// For each triangle, one of the faces in the group of the nearest.
std::vector<Index> Flanked_opening::nearest_faces(const std::vector<Corners>& triangles,
                                                  const std::vector<Index>& faces) const {
  std::vector<Index> groups = select(piece_.current().mesh.face_groups, faces);
  sort_distinct(groups);
  std::vector<Index> nearest(triangles.size(), faces[0]);
  if (groups.size() < 2) return nearest;
  const std::vector<Triangle> own = select(surface_.mesh().triangles, faces);
  with_thread_limit(1, [&] {
    const Triangle_tree tree(surface_.mesh().positions, own);
    for (std::size_t i = 0; i < triangles.size(); ++i)
      nearest[i] = faces[tree.closest(centroid(triangles[i])).face];
  });
  return nearest;
}

bool Flanked_opening::fill(Index flank, const std::vector<Patch_edge>& outline,
                           Excision& excision) const {
  for (const Reach reach : {Reach::none, Reach::beside, Reach::whole}) {
    const std::vector<Index> faces = faces_within(reach, flank);
    std::vector<Patch_edge> edges = outline;
    for (const Index f : faces) {
      const Corners t = surface_.corners(f);
      edges.insert(edges.end(), {{t[0], t[1]}, {t[1], t[2]}, {t[2], t[0]}});
    }
    const std::optional<std::vector<Corners>> triangles =
        fill_flank(flanks_[flank], std::move(edges), tolerance_);
    if (!triangles) continue;
    excision.faces.insert(excision.faces.end(), faces.begin(), faces.end());
    if (!triangles->empty()) excision.caps.push_back(cap_of(*triangles, flank, faces));
    return true;
  }
  return false;
}

}  // namespace whittle::internal
