// SPDX-License-Identifier: GPL-3.0-or-later
#include "scene/contacts.h"

#include "geometry/close_pairs.h"
#include "mesh/adjacency.h"
#include "mesh/weld.h"
#include "support/disjoint_sets.h"
#include "support/parallel.h"
#include "support/select.h"

namespace whittle::internal {
namespace {

/// A sweep holds the vertices of one slab at a time: as many as are stored, or this many.
constexpr std::size_t least_slab_vertices = 500000;

bool is_joinable(const Part& part) {
  return part.placements.size() == 1 && !part.moves && !part.is_posed() &&
         part.mesh.lines.empty() && part.mesh.points.empty() && part.placements[0].is_invertible();
}

/// The faces, and the edges at which the surface ends, with the copies along seams as one vertex.
struct Outline {
  Welding welding;
  std::vector<Triangle> faces;
  std::vector<std::array<Index, 2>> borders;

  explicit Outline(const Indexed_mesh& mesh) : welding(weld_vertices(mesh, 0.0)) {
    for (const Triangle& t : mesh.triangles) {
      if (!repeats_a_vertex(welding(t))) faces.push_back(welding(t));
    }
    const Adjacency adjacency(faces, mesh.positions.size());
    for (Halfedge h = 0; h < adjacency.halfedges(); ++h) {
      if (adjacency.is_border(h)) borders.push_back({adjacency.source(h), adjacency.target(h)});
    }
  }
};

class Contact_finder {
 public:
  Contact_finder(const Scene_data& scene, double tolerance)
      : scene_(scene), tolerance_(tolerance), states_(scene.parts.size()) {}

  void match(const Box& box) {
    std::size_t stored = 0;
    std::size_t drawn = 0;
    for (std::size_t i = 0; i < states_.size(); ++i) {
      const Part& part = scene_.parts[i];
      if (part.placements.empty() || part.mesh.triangles.empty()) continue;
      states_[i] = {is_joinable(part), vertices_to_match(part), part.drawn_boxes()};
      stored += part.mesh.positions.size();
      drawn += states_[i].vertices.size() * part.placements.size();
    }
    const std::size_t slabs = drawn / (std::max(stored, least_slab_vertices) + 1) + 1;
    const double step = (sweep_key(box.high) - sweep_key(box.low)) / static_cast<double>(slabs);
    for (std::size_t slab = 0; slab < slabs; ++slab) {
      const double low = sweep_key(box.low) + static_cast<double>(slab) * step;
      match_between(low - tolerance_, low + step + tolerance_);
    }
  }

  /// Vertices that merely coincide are no contact: it takes a border edge or a face. Returns the
  /// parts that this one is to be joined with.
  std::vector<Index> settle(std::size_t i, Scene_contacts& contacts) const {
    const State& state = states_[i];
    std::vector<Index> partners;
    if (state.partner.empty()) return partners;
    const Outline outline(scene_.parts[i].mesh);
    std::vector<bool> shared(state.partner.size());
    const auto share = [&](const auto& ends) {
      if (std::any_of(ends.begin(), ends.end(),
                      [&](Index v) { return state.partner[v] == no_index; }))
        return;
      for (const Index v : ends) shared[v] = true;
    };
    std::for_each(outline.faces.begin(), outline.faces.end(), share);
    std::for_each(outline.borders.begin(), outline.borders.end(), share);
    for (Index v = 0; v < shared.size(); ++v) {
      if (!shared[v]) continue;
      contacts.shared[i].push_back(v);
      contacts.neighbours[i].push_back(state.partner[v]);
      if (state.must_stay[v]) contacts.locked[i].push_back(v);
      if (state.joinable && states_[state.partner[v]].joinable)
        partners.push_back(state.partner[v]);
    }
    sort_distinct(contacts.neighbours[i]);
    return partners;
  }

 private:
  struct State {
    bool joinable = false;
    std::vector<Index> vertices = {};
    std::vector<Box> boxes = {};
    /// For each vertex, once any has met another: that one's part, a joinable one if possible.
    std::vector<Index> partner = {};
    std::vector<bool> must_stay = {};
  };

  struct Drawn_vertex {
    Vec3 point;
    Index part;
    Index placement;
    Index vertex;
  };

  /// Of a mesh that is drawn very often, only those on its borders and on its box, as on a tile or
  /// a brick.
  static std::vector<Index> vertices_to_match(const Part& part) {
    const Indexed_mesh& mesh = part.mesh;
    if (part.placements.size() == 1 ||
        mesh.positions.size() * part.placements.size() <= least_slab_vertices)
      return all_indices(mesh.positions.size());
    std::vector<bool> on_border(mesh.positions.size());
    for (const auto& [from, to] : Outline(mesh).borders) on_border[from] = on_border[to] = true;
    const Box box = bounding_box(mesh.positions, mesh.triangles);
    const Box inside = box.widened(-1e-6 * box.diagonal());
    std::vector<Index> vertices;
    for (Index v = 0; v < on_border.size(); ++v) {
      if (on_border[v] || !inside.contains(mesh.positions[v])) vertices.push_back(v);
    }
    return vertices;
  }

  void match_between(double low, double high) {
    std::vector<Drawn_vertex> drawn;
    for (Index i = 0; i < states_.size(); ++i) {
      for (Index placement = 0; placement < states_[i].boxes.size(); ++placement) {
        const Box& box = states_[i].boxes[placement];
        if (sweep_key(box.high) < low || sweep_key(box.low) > high) continue;
        const Vertex_maps maps = scene_.parts[i].drawn(placement);
        for (const Index v : states_[i].vertices) {
          const Vec3 point = maps(v).point(scene_.parts[i].mesh.positions[v]);
          if (sweep_key(point) >= low && sweep_key(point) <= high)
            drawn.push_back({point, i, placement, v});
        }
      }
    }
    for_each_close_pair(drawn, tolerance_, [&](const Drawn_vertex& a, const Drawn_vertex& b) {
      // A mesh that is drawn twice in one place meets itself whatever becomes of it.
      const Part& part = scene_.parts[a.part];
      if (a.part == b.part && part.placements[a.placement] == part.placements[b.placement]) return;
      note(a, b.part);
      note(b, a.part);
    });
  }

  void note(const Drawn_vertex& own, Index other) {
    State& state = states_[own.part];
    state.partner.resize(scene_.parts[own.part].mesh.positions.size(), no_index);
    state.must_stay.resize(state.partner.size());
    if (state.partner[own.vertex] == no_index || states_[other].joinable)
      state.partner[own.vertex] = other;
    if (!state.joinable || !states_[other].joinable) state.must_stay[own.vertex] = true;
  }

  const Scene_data& scene_;
  double tolerance_;
  std::vector<State> states_;
};

std::vector<std::vector<std::size_t>> sets_of(const Scene_data& scene, Disjoint_sets sets) {
  std::vector<std::vector<std::size_t>> members(scene.parts.size());
  for (Index i = 0; i < members.size(); ++i) {
    if (!scene.parts[i].placements.empty() && !scene.parts[i].mesh.triangles.empty())
      members[sets.find(i)].push_back(i);
  }
  members.erase(std::remove(members.begin(), members.end(), std::vector<std::size_t>()),
                members.end());
  return members;
}

}  // namespace

Scene_contacts without_contacts(const Scene_data& scene) {
  const std::vector<std::vector<Index>> none(scene.parts.size());
  return {sets_of(scene, Disjoint_sets(scene.parts.size())), none, 0, none, none};
}

Scene_contacts find_contacts(const Scene_data& scene, const Box& box,
                             std::optional<double> tolerance) {
  Scene_contacts contacts = without_contacts(scene);
  if (contacts.sets.empty() ||
      (contacts.sets.size() == 1 && scene.parts[contacts.sets[0][0]].placements.size() == 1))
    return contacts;
  // Each side is off by the rounding of its own coordinates and of its node's.
  const double rounding = 4 * float_step * std::max(length(box.low), length(box.high));
  contacts.tolerance = tolerance.value_or(std::min(rounding, 1e-5 * box.diagonal()));
  Contact_finder finder(scene, contacts.tolerance);
  finder.match(box);
  Disjoint_sets sets(scene.parts.size());
  const auto partners = made_in_parallel(scene.parts.size(),
                                         [&](std::size_t i) { return finder.settle(i, contacts); });
  for (Index i = 0; i < partners.size(); ++i) {
    for (const Index partner : partners[i]) sets.unite(i, partner);
  }
  contacts.sets = sets_of(scene, std::move(sets));
  return contacts;
}

}  // namespace whittle::internal
