// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <memory>
#include <vector>

#include "whittle/error.h"
#include "whittle/options.h"

namespace whittle {
/// \addtogroup blocks
/// @{

/// A mesh cut into patches (Ho 1999, chapter 4), from which many levels of detail come cheaply.
class Patches {
 public:
  /// \throws Input_error if the mesh is not valid.
  /// \throws Option_error if an option is out of range.
  explicit Patches(Indexed_mesh mesh, const Patch_options& options = {});

  std::size_t size() const;
  /// For each face its patch, counted from zero.
  std::vector<Index> labels() const;
  /// The mesh whose chains lie within `tolerance` of the patches' outlines. It has only vertices of
  /// the input, and its topology.
  Indexed_mesh level(Length tolerance) const;

 private:
  struct State;
  std::shared_ptr<const State> state_;
};

/// The tree of hierarchical face clustering (Garland, Willmott and Heckbert 2001).
class Face_hierarchy {
 public:
  /// \throws Input_error if the mesh is not valid.
  /// \throws Option_error if a weight is out of range.
  explicit Face_hierarchy(const Indexed_mesh& mesh, const Cluster_weights& weights = {});

  /// The pairs of clusters that merge, in order. A cluster is named by its lowest face.
  const std::vector<std::array<Index, 2>>& merges() const { return merges_; }
  /// For each face its cluster, counted from zero. Pieces that are not connected never merge, so
  /// there may be more than `clusters`.
  std::vector<Index> cut(std::size_t clusters) const;

 private:
  std::size_t faces_;
  std::vector<std::array<Index, 2>> merges_;
};

/// The mesh with the face attributes "cluster" and "color", in place of its other attributes.
Indexed_mesh colored_by_label(const Indexed_mesh& mesh, const std::vector<Index>& labels);

/// @}
}  // namespace whittle
