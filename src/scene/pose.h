// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "geometry/transform.h"

namespace whittle::internal {

/// How a glTF node deforms its mesh before any animation runs.
struct Pose {
  /// For each joint, from the stored coordinates to those of the node's placement.
  std::vector<Transform> joints;
  std::vector<double> morph_weights;
};

/// The affine map that a pose, and then `outer`, apply to each vertex of a mesh.
class Vertex_maps {
 public:
  /// `pose` may be null. It and `attributes` must outlive this.
  Vertex_maps(const std::vector<Attribute>& attributes, const Pose* pose, const Transform& outer);

  Transform operator()(Index vertex) const;
  bool is_identity() const { return skin_.empty() && morphs_.empty() && outer_.is_identity(); }

 private:
  const Pose* pose_;
  Transform outer_;
  /// Sets of joints with their weights, and offsets with theirs.
  std::vector<std::array<const Attribute*, 2>> skin_;
  std::vector<std::pair<const Attribute*, double>> morphs_;
};

/// Maps the normals and tangents of one vertex.
void map_directions(std::vector<Attribute>& attributes, Index vertex, const Transform& map);

/// The name of the attribute that holds a morph target's offsets of a glTF semantic.
std::string morph_target_name(std::size_t target, const std::string& semantic);

}  // namespace whittle::internal
