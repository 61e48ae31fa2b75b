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

/// The weighted mean of the matrices of a vertex's joints.
class Joint_blend {
 public:
  /// An influence without weight, or of no joint, does not count.
  void add(const std::vector<Transform>& joints, double joint, double weight) {
    if (!(weight > 0 && joint >= 0 && joint < static_cast<double>(joints.size()))) return;
    // A running mean, which gives a joint's own matrix exactly where all are the same.
    total_ += weight;
    const Transform& matrix = joints[static_cast<std::size_t>(joint)];
    const double share = weight / total_;
    for (std::size_t d = 0; d < 3; ++d) mean_.axes[d] += share * (matrix.axes[d] - mean_.axes[d]);
    mean_.shift += share * (matrix.shift - mean_.shift);
  }
  /// The identity if there is no influence.
  Transform mean() const { return total_ > 0 ? mean_ : Transform{}; }

 private:
  Transform mean_{{}, {}};
  double total_ = 0;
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
