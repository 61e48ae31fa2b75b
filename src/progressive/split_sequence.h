// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "scene/scene_data.h"

namespace whittle::internal {

/// A progressive mesh. Nothing in it is ever overwritten: a split replaces one node, which is a
/// position, by two new ones, and the wedges around it by new ones. Nodes, wedges and faces are
/// numbered in the order in which they appear.
struct Split_sequence {
  /// A corner, which is three times a face plus 0, 1 or 2, with its wedge before and after a split.
  struct Change {
    Index corner;
    Index coarse;
    Index fine;
  };
  /// How many of each there are at a level.
  struct Counts {
    Index changes;
    Index faces;
    Index wedges;
  };

  std::vector<Vec3> nodes;
  std::vector<Index> node_of_wedge;
  /// One row a wedge. A normal of zero stands for that of the face.
  std::vector<Attribute> attributes;
  /// The wedges of each face, as it first appears.
  std::vector<Triangle> faces;
  /// Those of each split ascend by corner.
  std::vector<Change> changes;
  /// For the base, and then after each split.
  std::vector<Counts> levels;
  /// The node that each split replaces.
  std::vector<Index> parents;
  /// Where each face and wedge stood in the input; empty if that is not known. `no_index` for a
  /// wedge that the input did not have.
  std::vector<Index> input_face;
  std::vector<Index> input_vertex;
  /// All that no split changes. Its one part has the faces' groups and attributes, and lines and
  /// points on wedges of the base.
  Scene_data frame{{Part{}}};

  std::size_t splits() const { return parents.size(); }
  Index first_child(std::size_t split) const {
    return static_cast<Index>(nodes.size() - 2 * (splits() - split));
  }
  const Vec3& position(Index wedge) const { return nodes[node_of_wedge[wedge]]; }

  void apply(std::size_t split, std::vector<Triangle>& state) const {
    for (Index i = levels[split].changes; i < levels[split + 1].changes; ++i)
      state[changes[i].corner / 3][changes[i].corner % 3] = changes[i].fine;
  }
  void undo(std::size_t split, std::vector<Triangle>& state) const {
    for (Index i = levels[split].changes; i < levels[split + 1].changes; ++i)
      state[changes[i].corner / 3][changes[i].corner % 3] = changes[i].coarse;
  }

  /// The scene with the `present` faces of `state`. `wedges` gets the wedge of each of its
  /// vertices.
  Scene_data scene(const std::vector<Triangle>& state, std::vector<Index> present,
                   std::vector<Index>* wedges = nullptr) const;
};

}  // namespace whittle::internal
