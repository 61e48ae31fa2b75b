// SPDX-License-Identifier: GPL-3.0-or-later
#include "clustering/patch_improvement.h"

#include <queue>

#include "geometry/surface_samples.h"
#include "mesh/corner_table.h"
#include "support/progress.h"

namespace whittle::internal {
namespace {

/// Enough to judge both halves of a face that is split.
constexpr std::size_t samples_per_face = 24;
/// The farthest vertices that are tried; the best is nearly always among them.
constexpr std::size_t candidates_per_face = 6;
/// A face whose normal has a lower cosine with its patch's stands on edge.
constexpr double steep_cosine = 0.3;

/// A table of the triangles between `corners`, whose wedges are those corners of the surface.
Corner_table editable(const Patch_surface& surface, const std::vector<Triangle>& corners) {
  return Corner_table(
      {surface.mesh().positions, surface.triangles_between(corners), corners, {}, {}, {}},
      Corner_table::Layout::as_given);
}

/// The cosine between a triangle's normal and its patch's.
double uprightness(const Patch_layout& layout, const Triangle& corners) {
  const Corners t = layout.surface().between(corners);
  return roundness(t) > 1e-9 ? dot(normalized(area_normal(t)),
                                   normalized(layout.normal(layout.patch_of(corners[0] / 3))))
                             : 0;
}

class Improver {
 public:
  Improver(const Patch_layout& layout, const std::vector<Triangle>& corners, std::size_t target)
      : layout_(layout),
        surface_(layout.surface()),
        mesh_(editable(surface_, corners)),
        cells_(corners.size()),
        used_(surface_.mesh().positions.size()) {
    const Triangle_tree original(surface_.mesh().positions, surface_.mesh().triangles);
    const std::vector<Triangle> triangles = mesh_.triangles();
    const Triangle_tree current(surface_.mesh().positions, triangles);
    Closest_point near;
    for (const Surface_sample& sample :
         sample_surface(original, samples_per_face * std::max(target, corners.size())).samples) {
      const Vec3 p = point_at(original.corners(sample.face), sample.barycentric);
      near = current.closest(p, near.face);
      cells_[near.face].add({p, sample.face}, near.squared_distance);
    }
    for (const Triangle& t : triangles) used_[t[0]] = used_[t[1]] = used_[t[2]] = true;
  }

  std::vector<Triangle> run(std::size_t target) {
    for (Index f = 0; f < cells_.size(); ++f) touch(f);
    flip_pending();
    for (std::size_t steps = 0; !worst_.empty() && cells_.size() < target;) {
      const auto [error, face] = worst_.top();
      worst_.pop();
      if (++steps % 1024 == 0) checkpoint_closer(0.01);
      if (error == cells_[face].error) insert_into(face, target);
    }
    return {mesh_.wedges.begin(), mesh_.wedges.end()};
  }

 private:
  struct Sample {
    Vec3 point;
    Index face;
  };
  /// The samples that a face stands for.
  struct Cell {
    std::vector<Sample> samples;
    double error = 0;

    void add(const Sample& sample, double squared_distance) {
      samples.push_back(sample);
      error += squared_distance;
    }
  };

  void touch(Index face) {
    for (const Corner corner : corners_of_face(face)) pending_.push_back(corner);
    worst_.emplace(cells_[face].error, face);
  }

  /// Shares the old faces' samples among the new ones. Returns the fall in error.
  double reassign(const Face_edit& edit, std::vector<Cell>& cells) const {
    cells.assign(edit.new_faces.size(), {});
    Few<Corners> corners;
    for (const Face_edit::Face& face : edit.new_faces)
      corners.push_back(surface_.between(face.wedges));
    double gain = 0;
    for (const Index f : edit.old_faces) {
      gain += (1 - 1e-6) * cells_[f].error;
      for (const Sample& sample : cells_[f].samples) {
        const Assignment nearest = assign_to_nearest(sample.point, corners);
        cells[nearest.triangle].add(sample, nearest.squared_distance);
        gain -= nearest.squared_distance;
      }
    }
    return gain;
  }

  void apply(const Face_edit& edit, std::vector<Cell>& cells) {
    const Few<Index> faces = mesh_.apply(edit);
    cells_.resize(mesh_.faces.size());
    for (std::size_t i = 0; i < faces.size(); ++i) {
      cells_[faces[i]] = std::move(cells[i]);
      touch(faces[i]);
    }
  }

  double least_upright(const Face_edit& edit) const {
    double least = 1;
    for (const Face_edit::Face& face : edit.new_faces)
      least = std::min(least, uprightness(layout_, face.wedges));
    return least;
  }

  void flip_pending() {
    std::vector<Cell> cells;
    // Flips for error and flips for steepness could undo each other without end.
    for (std::size_t allowance = 20 * pending_.size(); !pending_.empty() && allowance > 0;
         --allowance) {
      const std::optional<Face_edit> edit = mesh_.flip(pending_.back());
      pending_.pop_back();
      if (!edit) continue;
      const double before = std::min(uprightness(layout_, mesh_.wedges[edit->old_faces[0]]),
                                     uprightness(layout_, mesh_.wedges[edit->old_faces[1]]));
      const double after = least_upright(*edit);
      if (!(after > std::clamp(before, 0.0, steep_cosine))) continue;
      if (reassign(*edit, cells) > 0 || before < steep_cosine) apply(*edit, cells);
    }
    pending_.clear();
  }

  struct Candidate {
    double distance;
    Halfedge corner;
    /// For a vertex of a chain: the halfedge that it splits, and its corner on the other side.
    Corner halfedge = no_index;
    Halfedge far_corner = no_index;
  };

  std::vector<Candidate> candidates(Index face) const {
    const Corners corners = surface_.between(mesh_.wedges[face]);
    std::vector<Candidate> found;
    for (const Sample& sample : cells_[face].samples) {
      if (layout_.patch_of(sample.face) != layout_.patch_of(mesh_.wedges[face][0] / 3)) continue;
      for (Halfedge h = 3 * sample.face; h < 3 * sample.face + 3; ++h) {
        if (!used_[surface_.vertex(h)] && !layout_.on_outline_vertex(surface_.vertex(h)))
          found.push_back({project(surface_.position(h), corners).squared_distance, h});
      }
    }
    for (const Corner halfedge : corners_of_face(face)) {
      if (mesh_.is_smooth(halfedge) || !layout_.on_outline(mesh_.wedge(halfedge))) continue;
      for (Halfedge last = mesh_.wedge(halfedge), h = layout_.following(last);
           !used_[surface_.vertex(h)]; last = h, h = layout_.following(h)) {
        // Much of a chain's distance from its edge lies along the surface, and does no harm, but at
        // a border all does.
        const Vec3 offset = surface_.position(h) - surface_.position(mesh_.wedge(halfedge));
        const double distance = mesh_.opposite(halfedge) == no_index
                                    ? project(surface_.position(h), corners).squared_distance
                                    : square(dot(offset, normalized(area_normal(corners))));
        found.push_back({distance, h, halfedge, surface_.adjacency().opposite(last)});
      }
    }
    std::sort(found.begin(), found.end(), [](const Candidate& a, const Candidate& b) {
      return std::tie(a.distance, a.corner) > std::tie(b.distance, b.corner);
    });
    found.erase(std::unique(found.begin(), found.end(),
                            [&](const Candidate& a, const Candidate& b) {
                              return surface_.vertex(a.corner) == surface_.vertex(b.corner);
                            }),
                found.end());
    return found;
  }

  /// A vertex near an edge splits that edge, so each way is tried.
  std::vector<Face_edit> ways_to_insert(Index face, const Candidate& candidate) const {
    const Index v = surface_.vertex(candidate.corner);
    if (candidate.halfedge != no_index)
      return {mesh_.split_edge(candidate.halfedge, v, candidate.corner, candidate.far_corner)};
    std::vector<Face_edit> edits{mesh_.split_face(face, v, candidate.corner)};
    for (const Corner h : corners_of_face(face)) {
      if (mesh_.is_smooth(h))
        edits.push_back(mesh_.split_edge(h, v, candidate.corner, candidate.corner));
    }
    return edits;
  }

  void insert_into(Index face, std::size_t target) {
    struct Choice {
      double gain = -infinity;
      Index vertex = no_index;
      Face_edit edit;
      std::vector<Cell> cells;
    } best;
    std::vector<Cell> cells;
    std::size_t tried = 0;
    for (const Candidate& candidate : candidates(face)) {
      bool valid = false;
      for (Face_edit& edit : ways_to_insert(face, candidate)) {
        if (cells_.size() + edit.new_faces.size() - edit.old_faces.size() > target ||
            !(least_upright(edit) > 0.1))
          continue;
        valid = true;
        if (const double gain = reassign(edit, cells); gain > best.gain)
          best = {gain, surface_.vertex(candidate.corner), std::move(edit), std::move(cells)};
      }
      if (valid && ++tried == candidates_per_face) break;
    }
    if (best.vertex == no_index) return;
    used_[best.vertex] = true;
    apply(best.edit, best.cells);
    flip_pending();
  }

  const Patch_layout& layout_;
  const Patch_surface& surface_;
  Corner_table mesh_;
  std::vector<Cell> cells_;
  std::vector<bool> used_;
  std::vector<Corner> pending_;
  std::priority_queue<std::pair<double, Index>> worst_;
};

}  // namespace

std::vector<Triangle> improve_patches(const Patch_layout& layout,
                                      const std::vector<Triangle>& corners, std::size_t target) {
  return Improver(layout, corners, target).run(target);
}

std::vector<Triangle> round_off_slivers(const Patch_layout& layout,
                                        const std::vector<Triangle>& corners) {
  constexpr int sweeps = 12;
  Corner_table mesh = editable(layout.surface(), corners);
  const auto quality = [&](const Triangle& t) {
    return roundness(layout.surface().between(t)) * uprightness(layout, t);
  };
  for (int sweep = 0, flips = 1; sweep < sweeps && flips > 0; ++sweep) {
    flips = 0;
    mesh.for_each_corner([&](Corner c) {
      const std::optional<Face_edit> edit = c < mesh.opposite(c) ? mesh.flip(c) : std::nullopt;
      if (!edit) return;
      const double before = std::min(quality(mesh.wedges[edit->old_faces[0]]),
                                     quality(mesh.wedges[edit->old_faces[1]]));
      if (!(std::min(quality(edit->new_faces[0].wedges), quality(edit->new_faces[1].wedges)) >
            std::max(1.01 * before, 0.0)))
        return;
      mesh.apply(*edit);
      ++flips;
    });
  }
  return {mesh.wedges.begin(), mesh.wedges.end()};
}

}  // namespace whittle::internal
