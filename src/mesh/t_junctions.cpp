// SPDX-License-Identifier: GPL-3.0-or-later
#include "mesh/t_junctions.h"

#include <tsl/robin_map.h>

#include <map>

#include "geometry/triangle_tree.h"
#include "mesh/adjacency.h"
#include "mesh/attribute_table.h"
#include "support/hash.h"
#include "support/select.h"

namespace whittle::internal {
namespace {

/// By edge, the vertices that lie on it.
using Junctions = std::map<std::uint64_t, std::vector<Index>>;

/// A vertex makes a junction with an edge if it lies on it, and one of its own open edges runs
/// along it.
Junctions find_junctions(const std::vector<Vec3>& at, const Welding& welding) {
  std::vector<Triangle> edges;
  std::vector<Corners> faces;
  for (const auto& [from, to, apex] : welding.open_edges) {
    if (welding(from) == welding(to)) continue;
    edges.push_back({welding(from), welding(to), welding(to)});
    faces.push_back(corners_of(at, welding(Triangle{from, to, apex})));
  }
  const Triangle_tree tree(at, edges);
  // Each end of each edge, with that edge. A vertex searches once, however many edges it has.
  std::vector<std::pair<Index, Index>> arms;
  for (Index e = 0; e < edges.size(); ++e)
    arms.insert(arms.end(), {{edges[e][0], e}, {edges[e][1], e}});
  std::sort(arms.begin(), arms.end());
  std::vector<Index> host(arms.size(), no_index);
  parallel_for(arms.size(), 1024, [&](std::size_t first) {
    const Index v = arms[first].first;
    if (first > 0 && arms[first - 1].first == v) return;
    const auto runs_along = [&](Index e) {
      if (edges[e][0] == v || edges[e][1] == v) return false;
      const Vec3& a = at[edges[e][0]];
      const Vec3& b = at[edges[e][1]];
      if (std::min(length(at[v] - a), length(at[v] - b)) <= welding.reach) return false;
      for (std::size_t i = first; i < arms.size() && arms[i].first == v; ++i) {
        const Triangle& own = edges[arms[i].second];
        const Vec3 arm = at[own[0] == v ? own[1] : own[0]] - at[v];
        const double share = std::min(1.0, length(b - a) / length(arm));
        if (length(cross(share * arm, normalized(b - a))) <= 2 * welding.reach &&
            !are_stacked(faces[e], faces[arms[i].second]))
          return true;
      }
      return false;
    };
    host[first] = tree.closest_if(at[v], welding.reach, runs_along).face;
  });
  Junctions junctions;
  for (std::size_t i = 0; i < host.size(); ++i) {
    if (host[i] != no_index)
      junctions[edge_key(edges[host[i]][0], edges[host[i]][1])].push_back(arms[i].first);
  }
  return junctions;
}

class Stitcher {
 public:
  Stitcher(const Indexed_mesh& mesh, Welding& welding, const Junctions& junctions)
      : input_(mesh),
        welding_(welding),
        junctions_(junctions),
        is_involved_(mesh.positions.size()),
        rows_(mesh.attributes, all_indices(mesh.positions.size())),
        result_{mesh, {}} {
    result_.mesh.triangles.clear();
    if (welding.leader.empty()) welding.leader = all_indices(mesh.positions.size());
    for (const auto& [edge, vertices] : junctions) {
      is_involved_[static_cast<Index>(edge)] = true;
      for (const Index v : vertices) is_involved_[v] = true;
    }
    for (const Triangle& t : mesh.triangles) {
      for (std::size_t k = 0; k < 3 && is_involved(t); ++k)
        ++faces_at_edge_[key(t[k], t[next_corner(k)])];
    }
  }

  Stitched_mesh stitch() {
    for (Index f = 0; f < input_.triangles.size(); ++f) {
      const Triangle& t = input_.triangles[f];
      Runs runs;
      for (std::size_t k = 0; k < 3 && is_involved(t) && !repeats_a_vertex(welding_(t)); ++k) {
        const auto found = junctions_.find(key(t[k], t[next_corner(k)]));
        if (found != junctions_.end() && faces_at_edge_[found->first] == 1)
          runs[k] = add_vertices(t, k, found->second);
      }
      split(t, runs, f);
    }
    result_.mesh.face_groups = select(input_.face_groups, result_.source_face);
    result_.mesh.face_attributes = select_rows(input_.face_attributes, result_.source_face);
    return std::move(result_);
  }

 private:
  /// The new vertices along each edge of a face, in order.
  using Runs = std::array<std::vector<Index>, 3>;

  bool is_involved(const Triangle& t) const {
    return std::any_of(t.begin(), t.end(), [&](Index v) { return is_involved_[welding_(v)]; });
  }
  std::uint64_t key(Index a, Index b) const { return edge_key(welding_(a), welding_(b)); }

  /// Copies of the vertices that lie on the face's k-th edge, with the face's own attributes.
  std::vector<Index> add_vertices(const Triangle& t, std::size_t k,
                                  const std::vector<Index>& on_edge) {
    const Vec3& from = input_.positions[welding_(t[k])];
    const Vec3 along = input_.positions[welding_(t[next_corner(k)])] - from;
    std::map<double, Index> ordered;
    for (const Index v : on_edge) {
      // A thin strip is not zipped to itself.
      const Index apex = t[previous_corner(k)];
      if (v != welding_(apex) && faces_at_edge_.count(key(v, apex)) == 0)
        ordered.emplace(dot(input_.positions[v] - from, along) / dot(along, along), v);
    }
    std::vector<Index> run;
    std::vector<double> row(rows_.width());
    for (const auto& [share, v] : ordered) {
      run.push_back(static_cast<Index>(result_.mesh.positions.size()));
      result_.mesh.positions.push_back(input_.positions[v]);
      rows_.interpolate({t[k], t[next_corner(k)], t[k]}, {1 - share, share, 0}, row.data());
      append_row(result_.mesh.attributes, row.data());
      welding_.leader.push_back(v);
      welding_.farthest =
          std::max(welding_.farthest, length(from + share * along - input_.positions[v]));
      ++result_.junctions;
    }
    return run;
  }

  void split(const Triangle& t, const Runs& runs, Index source) {
    const auto k = static_cast<std::size_t>(
        std::max_element(runs.begin(), runs.end(),
                         [](const auto& a, const auto& b) { return a.size() < b.size(); }) -
        runs.begin());
    if (runs[k].empty()) {
      result_.mesh.triangles.push_back(t);
      result_.source_face.push_back(source);
      return;
    }
    const auto middle = runs[k].begin() + static_cast<std::ptrdiff_t>(runs[k].size() / 2);
    split({t[k], *middle, t[previous_corner(k)]},
          {std::vector<Index>(runs[k].begin(), middle), {}, runs[previous_corner(k)]}, source);
    split({*middle, t[next_corner(k)], t[previous_corner(k)]},
          {std::vector<Index>(middle + 1, runs[k].end()), runs[next_corner(k)], {}}, source);
  }

  const Indexed_mesh& input_;
  Welding& welding_;
  const Junctions& junctions_;
  /// The vertices that lie on an edge, and one end of each such edge.
  std::vector<bool> is_involved_;
  Attribute_table rows_;
  Stitched_mesh result_;
  tsl::robin_map<std::uint64_t, Index, Scramble> faces_at_edge_;
};

}  // namespace

std::optional<Stitched_mesh> stitch_t_junctions(const Indexed_mesh& mesh, Welding& welding) {
  const Junctions junctions = find_junctions(mesh.positions, welding);
  if (junctions.empty()) return std::nullopt;
  Stitched_mesh result = Stitcher(mesh, welding, junctions).stitch();
  return result.junctions > 0 ? std::optional(std::move(result)) : std::nullopt;
}

}  // namespace whittle::internal
