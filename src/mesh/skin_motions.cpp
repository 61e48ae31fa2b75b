// SPDX-License-Identifier: GPL-3.0-or-later
#include "mesh/skin_motions.h"

#include <numeric>

#include "mesh/attribute_table.h"
#include "support/hash.h"

namespace whittle::internal {
namespace {

/// More components gain little, and each costs as much as a channel of colour.
constexpr std::size_t pose_components = 9;
/// With this, characters are about as good in their animations as at rest.
constexpr double pose_weight = 1.3;

struct Skin {
  std::vector<const Attribute*> joints;
  std::vector<const Attribute*> weights;

  template <class Visit>
  void for_each_influence(std::size_t wedge, const Visit& visit) const {
    for (std::size_t set = 0; set < std::min(joints.size(), weights.size()); ++set) {
      for (std::size_t j = 0; j < std::min(joints[set]->width, weights[set]->width); ++j)
        visit(static_cast<std::size_t>(std::clamp(row_of(*joints[set], wedge)[j], 0.0, 1e9)),
              row_of(*weights[set], wedge)[j]);
    }
  }
};

Attribute blended_directions(const Skin& skin, std::size_t wedges) {
  Attribute blend{"skin", Attribute_kind::scalar, 3, std::vector<double>(3 * wedges)};
  for (std::size_t w = 0; w < wedges; ++w) {
    skin.for_each_influence(w, [&](std::size_t joint, double weight) {
      for (std::size_t d = 0; d < 3; ++d)
        blend.values[3 * w + d] += weight * unit_random(3 * joint + d);
    });
  }
  return blend;
}

/// As the joint with the most weight sees them, since moving the whole costs nothing.
Attribute offsets_in_poses(const Wedge_mesh& mesh, const Skin& skin, std::size_t wedges,
                           const Skin_motions& motions) {
  std::vector<Vec3> positions(wedges);
  for (std::size_t corner = 0; corner < 3 * mesh.wedges.size(); ++corner)
    positions[mesh.wedges[corner / 3][corner % 3]] =
        mesh.positions[mesh.triangles[corner / 3][corner % 3]];
  Attribute offsets{"skin", Attribute_kind::displacement, 3 * motions.size(),
                    std::vector<double>(3 * motions.size() * wedges)};
  const std::size_t joints = motions[0].size();
  std::vector<double> loads(joints + 1);
  for (std::size_t w = 0; w < wedges; ++w)
    skin.for_each_influence(
        w, [&](std::size_t joint, double weight) { loads[std::min(joint, joints)] += weight; });
  const auto root =
      static_cast<std::size_t>(std::max_element(loads.begin(), loads.end() - 1) - loads.begin());
  for (std::size_t pose = 0; pose < motions.size(); ++pose) {
    const Transform back =
        motions[pose][root].is_invertible() ? motions[pose][root].inverse() : Transform{};
    for (std::size_t w = 0; w < wedges; ++w) {
      Vec3 offset{};
      skin.for_each_influence(w, [&](std::size_t joint, double weight) {
        if (joint < joints && weight > 0)
          offset += weight * (back.point(motions[pose][joint].point(positions[w])) - positions[w]);
      });
      if (length(offset) < 1e30)
        std::copy(offset.begin(), offset.end(), &offsets.values[w * offsets.width + 3 * pose]);
    }
  }
  return offsets;
}

/// Of the offsets' changes along edges, by power iteration with deflation.
Attribute principal_components(const Attribute& wide, const std::vector<Triangle>& wedges) {
  const std::size_t n = wide.width;
  std::vector<double> scatter(n * n);
  for (const Triangle& t : wedges) {
    const double* a = row_of(wide, t[0]);
    const double* b = row_of(wide, t[1]);
    for (std::size_t i = 0; i < n * n; ++i)
      scatter[i] += (a[i / n] - b[i / n]) * (a[i % n] - b[i % n]);
  }
  const auto product = [n](const double* a, const std::vector<double>& b) {
    return std::inner_product(a, a + n, b.begin(), 0.0);
  };
  Attribute narrow = header_of(wide);
  narrow.width = std::min(n, pose_components);
  narrow.values.resize(narrow.width * row_count(wide));
  for (std::size_t c = 0; c < narrow.width; ++c) {
    std::vector<double> axis(n);
    for (std::size_t i = 0; i < n; ++i) axis[i] = unit_random(c * n + i) - 0.5;
    double size = 0;
    for (int step = 0; step < 40; ++step) {
      const std::vector<double> before = axis;
      for (std::size_t i = 0; i < n; ++i) axis[i] = product(&scatter[i * n], before);
      size = std::sqrt(product(axis.data(), axis));
      for (double& x : axis) x = size > 0 && size < infinity ? x / size : 0;
    }
    for (std::size_t i = 0; i < n * n && size < infinity; ++i)
      scatter[i] -= size * axis[i / n] * axis[i % n];
    for (std::size_t w = 0; w < row_count(wide); ++w)
      narrow.values[w * narrow.width + c] = product(row_of(wide, w), axis);
  }
  return narrow;
}

}  // namespace

bool is_skin_stand_in(const Wedge_mesh& mesh, std::size_t attribute) {
  return attribute + 1 == mesh.attributes.size() && mesh.attributes.back().name == "skin" &&
         find_attribute(mesh.attributes, Attribute_kind::joints) != nullptr;
}

void add_skin_stand_in(Wedge_mesh& mesh, const Skin_motions& motions) {
  Skin skin;
  for (const Attribute& attribute : mesh.attributes) {
    if (attribute.kind == Attribute_kind::joints) skin.joints.push_back(&attribute);
    if (attribute.kind == Attribute_kind::joint_weights) skin.weights.push_back(&attribute);
  }
  if (skin.joints.empty() || skin.weights.empty()) return;
  const std::size_t wedges = row_count(*skin.joints[0]);
  const std::optional<double> asked =
      skin.weights[0]->weight ? skin.weights[0]->weight : skin.joints[0]->weight;
  const bool has_poses = !motions.empty() && !motions[0].empty();
  Attribute stand_in =
      has_poses ? principal_components(offsets_in_poses(mesh, skin, wedges, motions), mesh.wedges)
                : blended_directions(skin, wedges);
  stand_in.weight =
      has_poses ? asked.value_or(1) * pose_weight / std::sqrt(static_cast<double>(motions.size()))
                : asked;
  mesh.attributes.push_back(std::move(stand_in));
}

}  // namespace whittle::internal
