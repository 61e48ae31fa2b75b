// SPDX-License-Identifier: GPL-3.0-or-later
#include "scene/motion.h"

#include <map>

namespace whittle::internal {

Motion::Motion(const Part& part, const std::vector<Attribute>& attributes) {
  const Pose* pose = part.pose(0);
  std::array<std::vector<std::size_t>, 2> skin_columns;
  std::map<std::string, std::size_t> offsets;
  bool holds_skin = part.motions != nullptr;
  std::size_t column = 0;
  for (const Attribute& attribute : attributes) {
    const bool is_weights = attribute.kind == Attribute_kind::joint_weights;
    if (is_weights || attribute.kind == Attribute_kind::joints) {
      holds_skin = holds_skin && attribute.weight != 0.0;
      for (std::size_t j = 0; j < attribute.width; ++j)
        skin_columns[is_weights ? 1 : 0].push_back(column + j);
    }
    if (attribute.kind == Attribute_kind::displacement && attribute.width == 3 &&
        attribute.weight != 0.0)
      offsets[attribute.name] = column;
    column += attribute.width;
  }
  for (std::size_t i = 0; i < std::min(skin_columns[0].size(), skin_columns[1].size()); ++i)
    influences_.push_back({skin_columns[0][i], skin_columns[1][i]});
  // Each target has an attribute, though not always one of positions.
  for (std::size_t t = 0; t < attributes.size() && !offsets.empty(); ++t) {
    const auto found = offsets.find(morph_target_name(t, "POSITION"));
    if (found == offsets.end()) continue;
    targets_.push_back({found->second, pose != nullptr && t < pose->morph_weights.size()
                                           ? pose->morph_weights[t]
                                           : 0});
    names_.push_back("morph target " + std::to_string(t) + " at its full weight");
  }
  if (pose != nullptr) default_joints_ = pose->joints;
  if (!holds_skin || influences_.empty()) return;
  skin_poses_ = *part.motions;
  names_.insert(names_.begin(), part.pose_names.begin(), part.pose_names.end());
  for (std::vector<Transform>& joints : skin_poses_) {
    for (std::size_t j = 0; j < std::min(joints.size(), default_joints_.size()); ++j)
      joints[j] = joints[j].after(default_joints_[j]);
  }
}

Transform Motion::blend(const std::vector<Transform>& joints, const double* row) const {
  Joint_blend sum;
  for (const auto& [joint, weight] : influences_) sum.add(joints, row[joint], row[weight]);
  return sum.mean();
}

void Motion::place(const Vec3& position, const double* row, Vec3* posed) const {
  const Transform rest = blend(default_joints_, row);
  const Vec3 unskinned = rest.is_identity() || !rest.is_invertible()
                             ? position
                             : rest.undo_direction(position - rest.shift);
  for (const std::vector<Transform>& joints : skin_poses_)
    *posed++ = blend(joints, row).point(unskinned);
  for (const Target& target : targets_) {
    const double* offset = row + target.column;
    *posed++ = position + (1 - target.weight) * rest.direction({offset[0], offset[1], offset[2]});
  }
}

Posing Motion::posing() const {
  return {skin_poses_.size() + targets_.size(),
          [this](const Vec3& position, const double* row, Vec3* posed) {
            place(position, row, posed);
          }};
}

}  // namespace whittle::internal
