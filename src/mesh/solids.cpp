// SPDX-License-Identifier: GPL-3.0-or-later
#include "mesh/solids.h"

#include <fmt/format.h>

#include "geometry/predicates.h"
#include "geometry/self_intersections.h"
#include "mesh/adjacency.h"
#include "mesh/position_index.h"
#include "support/disjoint_sets.h"
#include "support/few.h"

namespace whittle::internal {
namespace {

using Fault_kind = Solid_fault::Kind;

/// Joins the sides of faces that look into the same space to *shells*. Side 2f is the back of face
/// f, and 2f + 1 its front. The same holds for the sides of a corner.
class Shell_finder {
 public:
  Shell_finder(const std::vector<Position>& positions, Solids& solids)
      : positions_(positions),
        solids_(solids),
        triangles_(solids.triangles),
        adjacency_(triangles_, positions.size()),
        sides_(2 * triangles_.size()),
        corners_(6 * triangles_.size()) {}

  void run() {
    for (Halfedge h = 0; h < adjacency_.halfedges(); ++h) {
      if (adjacency_.is_first(h)) join_around(h);
    }
    for (Index f = 0; f < triangles_.size(); ++f) {
      for (Index side = 0; side < 2 && is_copy(f); ++side)
        sides_.unite(2 * f + side, 2 * solids_.twin[f] + 1 - side);
    }
    shell_of_ = sides_.numbered();
    for (Index side = 0; side < shell_of_.size(); ++side) add_to_shell(side);
    number_solids();
    find_pinches();
    for (std::size_t f = 0; f < triangles_.size(); ++f)
      solids_.solids_at.push_back({shell_at(2 * f).solid, shell_at(2 * f + 1).solid});
  }

 private:
  struct Shell {
    Vec3 origin;
    /// Along x.
    Index last_vertex;
    /// Positive if its space lies inside it.
    double volume = 0;
    bool is_closed = true;
    /// Whether it lies behind any face.
    bool is_filled = false;
    Index solid = no_index;
  };

  Shell& shell_at(std::size_t side) { return shells_[shell_of_[side]]; }
  bool is_copy(Index f) const { return solids_.twin[f] < f; }

  void note(Fault_kind kind, const Vec3& place) {
    std::vector<Solid_fault>& faults = solids_.check.faults;
    if (std::none_of(faults.begin(), faults.end(), [&](const auto& f) { return f.kind == kind; }))
      faults.push_back({kind, place});
  }

  /// In the order of their angles about the edge, each face looks at the next.
  void join_around(Halfedge first) {
    const Index start = adjacency_.source(first);
    const Vec3 along = positions_[adjacency_.target(first)] - positions_[start];
    const Vec3 middle = positions_[start] + 0.5 * along;
    Few<std::pair<double, Halfedge>> around;
    Halfedge h = first;
    do {
      if (!is_copy(h / 3)) around.emplace_back(0, h);
    } while ((h = adjacency_.around(h)) != first);
    if (around.size() == 1) note(Fault_kind::open, middle);
    if (around.size() > 2 && along != Vec3{}) {
      const Plane_frame frame(middle, normalized(along));
      for (auto& [angle, own] : around) {
        const Vec2 apex = frame(positions_[adjacency_.apex(own)]);
        angle = std::atan2(apex[1], apex[0]);
      }
      std::sort(around.begin(), around.end());
    }
    const auto runs_along = [&](Halfedge own) { return adjacency_.source(own) == start; };
    for (std::size_t i = 0; i < around.size(); ++i) {
      const Halfedge a = around[i].second;
      const Halfedge b = around[(i + 1) % around.size()].second;
      const std::array<Index, 2> side{runs_along(a) ? 1U : 0U, runs_along(b) ? 0U : 1U};
      if (a != b && adjacency_.apex(a) == adjacency_.apex(b))
        note(Fault_kind::non_manifold, middle);
      else if (a != b &&
               nearly_folded(positions_[start], positions_[adjacency_.target(first)],
                             positions_[adjacency_.apex(a)], positions_[adjacency_.apex(b)]))
        note(Fault_kind::intersection, middle);
      sides_.unite(2 * (a / 3) + side[0], 2 * (b / 3) + side[1]);
      for (const bool at_start : {true, false})
        corners_.unite(2 * (runs_along(a) == at_start ? a : Adjacency::next(a)) + side[0],
                       2 * (runs_along(b) == at_start ? b : Adjacency::next(b)) + side[1]);
      if (around.size() > 2) wedges_.push_back({first, 2 * (a / 3) + side[0]});
    }
  }

  void add_to_shell(Index side) {
    const Index f = side / 2;
    const Corners t = corners_of(positions_, triangles_[f]);
    if (shell_of_[side] == shells_.size()) shells_.push_back({t[0], triangles_[f][0]});
    Shell& shell = shell_at(side);
    if (!is_copy(f))
      shell.volume += (side % 2 == 0 ? 1 : -1) * dot(t[0] - shell.origin, area_normal(t));
    for (const Index v : triangles_[f]) {
      if (positions_[v] > positions_[shell.last_vertex]) shell.last_vertex = v;
    }
    if (side % 2 == 1) return;
    shell.is_filled = true;
    if (is_flat(t)) note(Fault_kind::zero_area, centroid(t));
    if (shell_of_[side] != shell_of_[side + 1]) return;
    shell.is_closed = false;
    note(Fault_kind::open, centroid(t));
  }

  /// A solid must have one fan at each vertex, and two faces at each edge.
  void find_pinches() {
    const auto find_repeat = [&](std::vector<std::array<Index, 2>> places, const auto& vertex_of) {
      for (auto& [place, side] : places) side = shell_at(side).solid;
      std::sort(places.begin(), places.end());
      const auto twice = std::adjacent_find(
          places.begin(), places.end(),
          [](const auto& a, const auto& b) { return a == b && a[1] != no_index; });
      if (twice != places.end()) note(Fault_kind::non_manifold, positions_[vertex_of((*twice)[0])]);
    };
    std::vector<std::array<Index, 2>> fans;
    for (Index corner = 0; corner < 2 * adjacency_.halfedges(); ++corner) {
      if (corners_.find(corner) == corner && !is_copy(corner / 6))
        fans.push_back({adjacency_.source(corner / 2), 2 * (corner / 6) + corner % 2});
    }
    find_repeat(wedges_, [&](Halfedge h) { return adjacency_.source(h); });
    find_repeat(std::move(fans), [](Index v) { return v; });
  }

  /// The side that a ray along x from a vertex meets first, or `no_index`.
  Index side_beyond(Index vertex, const Triangle_tree& tree) const {
    const Vec3& p = positions_[vertex];
    Box ray;
    ray.add(p);
    ray.add(Vec3{infinity, p[1], p[2]});
    std::pair<double, Index> nearest{infinity, no_index};
    tree.for_each_near(ray, [&](Index f) {
      const Corners t = corners_of(positions_, triangles_[f]);
      const Vec3 normal = area_normal(t);
      for (std::size_t k = 0; k < 3; ++k) {
        if (triangles_[f][k] == vertex || normal[0] * cross(t[k] - p, t[next_corner(k)] - p)[0] < 0)
          return;
      }
      if (normal[0] * dot(t[0] - p, normal) > 0)
        nearest =
            std::min(nearest, {dot(t[0] - p, normal) / normal[0], 2 * f + (normal[0] > 0 ? 0 : 1)});
    });
    return nearest.second;
  }

  void number_solids() {
    const auto add_solid = [&](Shell& shell) {
      if (shell.is_closed && shell.volume > 0 && shell.solid == no_index)
        shell.solid = static_cast<Index>(solids_.check.solids++);
    };
    std::vector<Shell*> voids;
    for (Shell& shell : shells_) {
      if (shell.is_filled) add_solid(shell);
      if (shell.is_filled && shell.is_closed && shell.volume < 0) voids.push_back(&shell);
    }
    if (voids.empty()) return;
    std::sort(voids.begin(), voids.end(), [&](const Shell* a, const Shell* b) {
      return positions_[a->last_vertex] > positions_[b->last_vertex];
    });
    const Triangle_tree tree(positions_, triangles_);
    for (Shell* shell : voids) {
      const Index beyond = side_beyond(shell->last_vertex, tree);
      if (beyond != no_index) shell->solid = shell_at(beyond).solid;
    }
    // What is no void of anything is a solid that has been turned inside out.
    for (std::size_t f = 0; f < triangles_.size(); ++f) {
      if (shell_at(2 * f).solid == no_index) add_solid(shell_at(2 * f + 1));
    }
  }

  const std::vector<Position>& positions_;
  Solids& solids_;
  const std::vector<Triangle>& triangles_;
  Adjacency adjacency_;
  Disjoint_sets sides_;
  Disjoint_sets corners_;
  /// At the edges with over two faces: the edge, and a side that looks into each gap between them.
  std::vector<std::array<Index, 2>> wedges_;
  std::vector<Index> shell_of_;
  std::vector<Shell> shells_;
};

}  // namespace

std::vector<Index> twins_among(const std::vector<Triangle>& triangles, std::size_t vertex_count) {
  const Adjacency adjacency(triangles, vertex_count);
  std::vector<std::pair<Triangle, Index>> suspects;
  for (Index f = 0; f < triangles.size(); ++f) {
    const Halfedge other = adjacency.opposite(3 * f);
    if (other != no_index && adjacency.apex(other) != adjacency.apex(3 * f)) continue;
    Triangle& t = suspects.emplace_back(triangles[f], f).first;
    std::rotate(t.begin(), std::min_element(t.begin(), t.end()), t.end());
  }
  std::sort(suspects.begin(), suspects.end());
  std::vector<Index> twin(triangles.size(), no_index);
  for (const auto& [t, f] : suspects) {
    const Triangle reversed{t[0], t[2], t[1]};
    const auto found =
        std::lower_bound(suspects.begin(), suspects.end(), std::pair(reversed, Index{0}));
    if (t[1] < t[2] && found != suspects.end() && found->first == reversed &&
        twin[found->second] == no_index)
      twin[twin[f] = found->second] = f;
  }
  return twin;
}

Solids::Solids(const Indexed_mesh& mesh) {
  Position_index index(mesh.positions, mesh.positions.size());
  for (Index v = 0; v < mesh.positions.size(); ++v) leader.push_back(index.add(v));
  for (const Triangle& t : mesh.triangles)
    triangles.push_back({leader[t[0]], leader[t[1]], leader[t[2]]});
  twin = twins_among(triangles, leader.size());
  Shell_finder(mesh.positions, *this).run();
  std::sort(check.faults.begin(), check.faults.end(),
            [](const Solid_fault& a, const Solid_fault& b) { return a.kind < b.kind; });
}

Solid_check check_solids(const Indexed_mesh& mesh) {
  Solids solids(mesh);
  if (!solids.check.is_ready()) return solids.check;
  if (const std::optional<Face_pair> pair =
          first_self_intersection(mesh.positions, solids.triangles)) {
    const Corners a = corners_of(mesh.positions, mesh.triangles[(*pair)[0]]);
    const Corners b = corners_of(mesh.positions, mesh.triangles[(*pair)[1]]);
    solids.check.faults.push_back(
        {Fault_kind::intersection, centroid(longest_side(a) < longest_side(b) ? a : b)});
  }
  return solids.check;
}

}  // namespace whittle::internal

namespace whittle {

const char* to_string(Solid_fault::Kind kind) {
  constexpr std::array names{"open", "non_manifold", "zero_area", "intersection"};
  return names.at(static_cast<std::size_t>(kind));
}

std::string Solid_check::in_words() const {
  if (is_ready())
    return fmt::format("ready for a volume mesher: {} closed, manifold and free of intersections",
                       solids == 1 ? "one solid," : fmt::format("{} solids,", solids));
  constexpr std::array causes{"it is open", "it is no manifold", "a face has no area",
                              "faces intersect"};
  std::string text = "not ready for a volume mesher";
  for (const Solid_fault& fault : faults)
    text += fmt::format("{} {} near ({:.6g}, {:.6g}, {:.6g})", &fault == faults.data() ? ":" : ";",
                        causes.at(static_cast<std::size_t>(fault.kind)), fault.place[0],
                        fault.place[1], fault.place[2]);
  return text;
}

}  // namespace whittle
