// SPDX-License-Identifier: GPL-3.0-or-later
#include "clustering/patch_improvement.h"

#include <queue>

#include "geometry/surface_samples.h"
#include "mesh/editable_mesh.h"

namespace whittle::internal {
namespace {

using Edit = Editable_mesh::Edit;

constexpr std::size_t samples_per_face = 24;
constexpr std::size_t candidates_per_face = 6;
/// A face whose normal has a lower cosine with its patch's stands on edge.
constexpr double steep_cosine = 0.3;

Editable_mesh editable(const Patch_surface& surface, const std::vector<Triangle>& corners) {
  std::vector<Triangle> triangles;
  triangles.reserve(corners.size());
  for (const Triangle& t : corners)
    triangles.push_back({surface.vertex(t[0]), surface.vertex(t[1]), surface.vertex(t[2])});
  return {std::move(triangles), corners, surface.mesh().positions.size()};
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
    const Triangle_tree current(surface_.mesh().positions, mesh_.triangles());
    Closest_point near;
    for (const Surface_sample& sample :
         sample_surface(original, samples_per_face * std::max(target, corners.size())).samples) {
      const Vec3 p = point_at(original.corners(sample.face), sample.barycentric);
      near = current.closest(p, near.face);
      cells_[near.face].add({p, sample.face}, near.squared_distance);
    }
    for (const Triangle& t : mesh_.triangles()) used_[t[0]] = used_[t[1]] = used_[t[2]] = true;
  }

  std::vector<Triangle> run(std::size_t target) {
    for (Index f = 0; f < cells_.size(); ++f) touch(f);
    flip_pending();
    while (!worst_.empty() && cells_.size() < target) {
      const auto [error, face] = worst_.top();
      worst_.pop();
      if (error == cells_[face].error) insert_into(face, target);
    }
    return mesh_.labels();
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
    pending_.insert(pending_.end(), {3 * face, 3 * face + 1, 3 * face + 2});
    worst_.emplace(cells_[face].error, face);
  }

  /// Shares the old faces' samples among the new ones. Returns the fall in error.
  double reassign(const Edit& edit, std::vector<Cell>& cells) const {
    cells.assign(edit.new_faces.size(), {});
    std::array<Corners, 4> corners{};
    for (std::size_t i = 0; i < cells.size(); ++i)
      corners[i] = surface_.between(edit.new_faces[i].labels);
    double gain = 0;
    for (const Index f : edit.old_faces) {
      gain += (1 - 1e-6) * cells_[f].error;
      for (const Sample& sample : cells_[f].samples) {
        std::pair<double, std::size_t> nearest{infinity, 0};
        for (std::size_t i = 0; i < cells.size(); ++i)
          nearest = std::min(nearest, {project(sample.point, corners[i]).squared_distance, i});
        cells[nearest.second].add(sample, nearest.first);
        gain -= nearest.first;
      }
    }
    return gain;
  }

  void apply(const Edit& edit, std::vector<Cell>& cells) {
    const std::vector<Index> faces = mesh_.apply(edit);
    cells_.resize(mesh_.triangles().size());
    for (std::size_t i = 0; i < faces.size(); ++i) {
      cells_[faces[i]] = std::move(cells[i]);
      touch(faces[i]);
    }
  }

  double least_upright(const Edit& edit) const {
    double least = 1;
    for (const Editable_mesh::Face& face : edit.new_faces)
      least = std::min(least, uprightness(layout_, face.labels));
    return least;
  }

  void flip_pending() {
    std::vector<Cell> cells;
    // Flips for error and flips for steepness could undo each other without end.
    for (std::size_t allowance = 20 * pending_.size(); !pending_.empty() && allowance > 0;
         --allowance) {
      const std::optional<Edit> edit = mesh_.flip(pending_.back());
      pending_.pop_back();
      if (!edit) continue;
      const double before = std::min(uprightness(layout_, mesh_.labels()[edit->old_faces[0]]),
                                     uprightness(layout_, mesh_.labels()[edit->old_faces[1]]));
      const double after = least_upright(*edit);
      if (!(after > std::clamp(before, 0.0, steep_cosine))) continue;
      if (reassign(*edit, cells) > 0 || before < steep_cosine) apply(*edit, cells);
    }
    pending_.clear();
  }

  struct Candidate {
    double distance;
    Side corner;
    /// For a vertex of a chain: the side that it splits, and its corner on the other side.
    Side side = no_index;
    Side far_corner = no_index;
  };

  std::vector<Candidate> candidates(Index face) const {
    const Corners corners = surface_.between(mesh_.labels()[face]);
    std::vector<Candidate> found;
    for (const Sample& sample : cells_[face].samples) {
      if (layout_.patch_of(sample.face) != layout_.patch_of(mesh_.labels()[face][0] / 3)) continue;
      for (Side s = 3 * sample.face; s < 3 * sample.face + 3; ++s) {
        if (!used_[surface_.vertex(s)] && !layout_.on_outline_vertex(surface_.vertex(s)))
          found.push_back({project(surface_.position(s), corners).squared_distance, s});
      }
    }
    for (Side side = 3 * face; side < 3 * face + 3; ++side) {
      if (mesh_.is_smooth(side) || !layout_.on_outline(mesh_.label(side))) continue;
      for (Side last = mesh_.label(side), s = layout_.following(last); !used_[surface_.vertex(s)];
           last = s, s = layout_.following(s)) {
        // Much of a chain's distance from its edge lies along the surface, and does no harm, but at
        // a border all does.
        const Vec3 offset = surface_.position(s) - surface_.position(mesh_.label(side));
        const double distance = mesh_.opposite(side) == no_index
                                    ? project(surface_.position(s), corners).squared_distance
                                    : square(dot(offset, normalized(area_normal(corners))));
        found.push_back({distance, s, side, surface_.adjacency().opposite(last)});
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
  std::vector<Edit> ways_to_insert(Index face, const Candidate& candidate) const {
    const Index v = surface_.vertex(candidate.corner);
    if (candidate.side != no_index)
      return {mesh_.split_side(candidate.side, v, candidate.corner, candidate.far_corner)};
    std::vector<Edit> edits{mesh_.split_face(face, v, candidate.corner)};
    for (Side s = 3 * face; s < 3 * face + 3; ++s) {
      if (mesh_.is_smooth(s))
        edits.push_back(mesh_.split_side(s, v, candidate.corner, candidate.corner));
    }
    return edits;
  }

  void insert_into(Index face, std::size_t target) {
    struct Choice {
      double gain = -infinity;
      Index vertex = no_index;
      Edit edit;
      std::vector<Cell> cells;
    } best;
    std::vector<Cell> cells;
    std::size_t tried = 0;
    for (const Candidate& candidate : candidates(face)) {
      bool valid = false;
      for (Edit& edit : ways_to_insert(face, candidate)) {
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
  Editable_mesh mesh_;
  std::vector<Cell> cells_;
  std::vector<bool> used_;
  std::vector<Side> pending_;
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
  Editable_mesh mesh = editable(layout.surface(), corners);
  const auto quality = [&](const Triangle& t) {
    return roundness(layout.surface().between(t)) * uprightness(layout, t);
  };
  for (int sweep = 0, flips = 1; sweep < sweeps && flips > 0; ++sweep) {
    flips = 0;
    for (Side s = 0; s < 3 * corners.size(); ++s) {
      const std::optional<Edit> edit = s < mesh.opposite(s) ? mesh.flip(s) : std::nullopt;
      if (!edit) continue;
      const double before =
          std::min(quality(mesh.labels()[s / 3]), quality(mesh.labels()[mesh.opposite(s) / 3]));
      if (!(std::min(quality(edit->new_faces[0].labels), quality(edit->new_faces[1].labels)) >
            std::max(1.01 * before, 0.0)))
        continue;
      mesh.apply(*edit);
      ++flips;
    }
  }
  return mesh.labels();
}

}  // namespace whittle::internal
