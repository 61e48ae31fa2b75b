// SPDX-License-Identifier: GPL-3.0-or-later
#include "texture/atlas_size.h"

#include <algorithm>
#include <cmath>

#include "io/image_formats.h"
#include "mesh/attribute_table.h"

namespace whittle::internal {
namespace {

/// Most graphics cards take no larger image, and neither does Whittle.
constexpr std::size_t largest_side = 16384;
/// Phones take no larger one.
constexpr std::size_t largest_usual_side = 4096;

}  // namespace

std::array<std::size_t, 2> size_of(const Image_file& image) {
  return (image.bytes ? image_size(*image.bytes) : std::nullopt)
      .value_or(std::array<std::size_t, 2>{});
}

Source_texels::Source_texels(const Scene_data& scene) {
  std::vector<double> texels;
  for (const Image_file& image : scene.images) {
    const auto [width, height] = size_of(image);
    largest_ = std::max(largest_, std::min(width, height));
    texels.push_back(static_cast<double>(width * height));
  }
  std::vector<double> shown(texels.size());
  std::size_t flat_faces = 0;
  for (const Part& part : scene.parts) {
    const Attribute* uv = find_attribute(part.mesh.attributes, Attribute_kind::texcoord);
    if (uv == nullptr || part.placements.empty()) continue;
    for (std::size_t f = 0; f < part.mesh.triangles.size(); ++f) {
      const std::optional<Index> material = part.group_of(f).material;
      const Texture* base =
          material ? scene.materials[*material].texture(Texture_role::base_color) : nullptr;
      if (base == nullptr) continue;
      const Triangle& t = part.mesh.triangles[f];
      const double own =
          0.5 * texels[base->image] *
          std::abs(signed_area(row_of(*uv, t[0]), row_of(*uv, t[1]), row_of(*uv, t[2])));
      shown[base->image] += own;
      if (base->is_nearest || own < 0.5) flat_faces += part.placements.size();
    }
  }
  is_palette_ = 2 * flat_faces > scene.faces();
  // An image that repeats counts once.
  double all = 0;
  for (std::size_t i = 0; i < texels.size(); ++i) all += std::min(texels[i], shown[i]);
  side_ = largest_;
  while (side_ > 0 && 2 * side_ <= largest_side && static_cast<double>(2 * side_ * side_) < all)
    side_ *= 2;
}

std::size_t Source_texels::usual_side() const {
  const std::size_t least = largest_ == 0 || is_palette_ ? 1024 : 16;
  return std::max({largest_, std::min(side_, largest_usual_side), least});
}

}  // namespace whittle::internal
