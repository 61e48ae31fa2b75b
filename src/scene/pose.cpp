// SPDX-License-Identifier: GPL-3.0-or-later
#include "scene/pose.h"

#include "mesh/attribute_table.h"

namespace whittle::internal {

std::string morph_target_name(std::size_t target, const std::string& semantic) {
  return "target_" + std::to_string(target) + "." + semantic;
}

Vertex_maps::Vertex_maps(const std::vector<Attribute>& attributes, const Pose* pose,
                         const Transform& outer)
    : pose_(pose), outer_(outer) {
  if (pose == nullptr) return;
  std::array<std::vector<const Attribute*>, 2> sets;
  for (const Attribute& attribute : attributes) {
    if (attribute.kind == Attribute_kind::joints) sets[0].push_back(&attribute);
    if (attribute.kind == Attribute_kind::joint_weights) sets[1].push_back(&attribute);
    for (std::size_t t = 0; attribute.kind == Attribute_kind::displacement &&
                            attribute.width == 3 && t < pose->morph_weights.size();
         ++t) {
      if (pose->morph_weights[t] != 0 && attribute.name == morph_target_name(t, "POSITION"))
        morphs_.emplace_back(&attribute, pose->morph_weights[t]);
    }
  }
  for (std::size_t i = 0; !pose->joints.empty() && i < std::min(sets[0].size(), sets[1].size());
       ++i) {
    if (sets[0][i]->width == sets[1][i]->width) skin_.push_back({sets[0][i], sets[1][i]});
  }
}

// Morph targets come first, and then the blend of the joints.
Transform Vertex_maps::operator()(Index vertex) const {
  if (skin_.empty() && morphs_.empty()) return outer_;
  Transform morph;
  for (const auto& [offsets, weight] : morphs_) {
    const double* row = row_of(*offsets, vertex);
    morph.shift += weight * Vec3{row[0], row[1], row[2]};
  }
  Joint_blend blend;
  for (const auto& [joints, weights] : skin_) {
    for (std::size_t j = 0; j < joints->width; ++j)
      blend.add(pose_->joints, row_of(*joints, vertex)[j], row_of(*weights, vertex)[j]);
  }
  return outer_.after(blend.mean().after(morph));
}

void map_directions(std::vector<Attribute>& attributes, Index vertex, const Transform& map) {
  if (map.axes == Transform{}.axes) return;
  for (Attribute& attribute : attributes) {
    const bool tangent = attribute.kind == Attribute_kind::tangent;
    if (!tangent && attribute.kind != Attribute_kind::normal) continue;
    double* row = &attribute.values[vertex * attribute.width];
    const Vec3 v{row[0], row[1], row[2]};
    const Vec3 mapped = tangent ? normalized(map.direction(v)) : map.normal(v);
    std::copy(mapped.begin(), mapped.end(), row);
    if (tangent && map.determinant() < 0) row[3] = -row[3];
  }
}

}  // namespace whittle::internal
