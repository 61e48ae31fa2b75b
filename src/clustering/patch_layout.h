// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "clustering/patch_growth.h"
#include "geometry/ear_clipping.h"

namespace whittle::internal {

/// Patches with their outlines, and the hierarchy of the chains between them (Ho 1999,
/// section 4.2.5).
///
/// Each vertex of an outline has an importance: leaving out all that are at or below a tolerance
/// keeps every chain within that tolerance. The ends of chains have an infinite one.
class Patch_layout {
 public:
  /// The paper halves a chain at its middle. The farthest vertex gives the same bound, and finds
  /// corners.
  enum class Halving { farthest, middle };

  /// `surface` must outlive this.
  Patch_layout(const Patch_surface& surface, Partition partition,
               Halving halving = Halving::farthest);

  const Patch_surface& surface() const { return *surface_; }
  /// Some may have been merged away, and have no outline.
  std::size_t size() const { return loops_.size(); }
  Index patch_of(Index face) const { return partition_.patch_of_face[face]; }
  const Vec3& normal(Index patch) const { return partition_.normals[patch]; }
  /// Halfedges, with the patch on their left.
  const std::vector<Loop>& loops(Index patch) const { return loops_[patch]; }
  std::vector<Index> faces(Index patch) const;
  /// The halfedges of each chain, from one of its sides. A ring is one chain.
  std::vector<std::vector<Halfedge>> chains() const;

  bool on_outline(Halfedge h) const {
    return surface_->across(h) == no_index || patch_of(surface_->across(h) / 3) != patch_of(h / 3);
  }
  bool on_outline_vertex(Index vertex) const { return degree_[vertex] > 0; }
  /// The halfedge of the same outline that comes after `h`.
  Halfedge following(Halfedge h) const;
  bool ends_chain(Index vertex) const {
    return degree_[vertex] != 2 || surface_->is_pinned(vertex);
  }
  float importance(Index vertex) const { return importance_[vertex]; }
  const std::vector<float>& importances() const { return importance_; }
  void keep(Index vertex) { importance_[vertex] = std::numeric_limits<float>::infinity(); }

  void merge(Index kept, Index other);
  /// Cuts a patch of several faces into smaller disks.
  void split(Index patch);

 private:
  void trace(const std::vector<Halfedge>& halfedges);
  void count_degrees(Index patch, int sign);
  void rank_chains(Index patch, bool all);
  void rank_chain(const std::vector<Index>& chain);

  const Patch_surface* surface_;
  Halving halving_;
  Partition partition_;
  std::vector<std::vector<Loop>> loops_;
  /// The outlines' edges at each vertex.
  std::vector<std::int32_t> degree_;
  std::vector<float> importance_;
  /// Scratch memory, false between calls.
  std::vector<bool> traced_;
  std::vector<std::uint8_t> marks_;
};

}  // namespace whittle::internal
