// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <string>

#include "certify/likeness.h"
#include "scene/scene_data.h"

namespace whittle::internal {

/// The poses in which a bound holds a part, besides its default one: those of its skin, and each
/// morph target at its full weight.
class Motion {
 public:
  /// `attributes` are those of the mesh that is worked on, which is the part in its first pose.
  Motion(const Part& part, const std::vector<Attribute>& attributes);

  bool empty() const { return skin_poses_.empty() && targets_.empty(); }
  /// It refers to this.
  Posing posing() const;
  const std::vector<std::string>& names() const { return names_; }

 private:
  /// Where its offsets are in a row, and its default weight.
  struct Target {
    std::size_t column;
    double weight;
  };

  Transform blend(const std::vector<Transform>& joints, const double* row) const;
  void place(const Vec3& position, const double* row, Vec3* posed) const;

  /// The columns of each influence: a joint index and its weight.
  std::vector<std::array<std::size_t, 2>> influences_;
  /// From the stored coordinates, for each joint. The first is empty if they are all the identity.
  std::vector<Transform> default_joints_;
  std::vector<std::vector<Transform>> skin_poses_;
  std::vector<Target> targets_;
  std::vector<std::string> names_;
};

}  // namespace whittle::internal
