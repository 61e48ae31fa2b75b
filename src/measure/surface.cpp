// SPDX-License-Identifier: GPL-3.0-or-later
#include "measure/surface.h"

#include "mesh/attribute_table.h"

namespace whittle::internal {

Surface::Surface(const Scene_data& scene)
    : flat_(scene),
      tree_(mesh().positions, mesh().triangles),
      box_(bounding_box(mesh().positions, mesh().triangles)),
      bitmaps_(scene.images.size()),
      face_colors_(find_attribute(mesh().face_attributes, Attribute_kind::color)),
      has_color_(face_colors_ != nullptr) {
  for (const Face_group& group : flat_.part().groups) {
    const Look& look = looks_.emplace_back(look_of(scene, group));
    has_color_ |= look.texture != nullptr || look.colors != nullptr || look.plain != Look{}.plain;
  }
}

Surface::Look Surface::look_of(const Scene_data& scene, const Face_group& group) {
  const auto present = [&](const Attribute* attribute) {
    return attribute != nullptr && group.has(*attribute) ? attribute : nullptr;
  };
  Look look;
  look.colors = present(find_attribute(mesh().attributes, Attribute_kind::color));
  look.normals = present(find_attribute(mesh().attributes, Attribute_kind::normal));
  if (!group.material) return look;
  const Material& material = scene.materials[*group.material];
  look.plain = {material.base_color[0], material.base_color[1], material.base_color[2]};
  const Texture* texture = material.texture(Texture_role::base_color);
  if (texture == nullptr || !scene.images[texture->image].bytes) return look;
  look.texcoords = present(find_texcoords(mesh().attributes, texture->set));
  if (look.texcoords == nullptr) return look;
  if (!bitmaps_[texture->image])
    bitmaps_[texture->image] = decode_image(*scene.images[texture->image].bytes);
  if (bitmaps_[texture->image]) look.texture = texture;
  return look;
}

Vec3 Surface::interpolate(const Attribute& attribute, Index face, const Vec3& barycentric) const {
  Vec3 sum{};
  for (std::size_t k = 0; k < 3; ++k) {
    for (std::size_t j = 0; j < std::min<std::size_t>(attribute.width, 3); ++j)
      sum[j] += barycentric[k] * row_of(attribute, mesh().triangles[face][k])[j];
  }
  return sum;
}

Vec3 Surface::color(Index face, const Vec3& barycentric) const {
  const Look& look = looks_[flat_.part().group_index(face)];
  if (look.texture != nullptr) {
    const Vec3 uv = look.texture->mapping.point(interpolate(*look.texcoords, face, barycentric));
    const Rgba texel = bitmaps_[look.texture->image]->sample({uv[0], uv[1]}, look.texture->wrap);
    return {texel[0], texel[1], texel[2]};
  }
  if (look.colors != nullptr) return interpolate(*look.colors, face, barycentric);
  if (face_colors_ == nullptr) return look.plain;
  const double* row = row_of(*face_colors_, face);
  return {row[0], row[1], row[2]};
}

Vec3 Surface::normal(Index face, const Vec3& barycentric) const {
  const Attribute* normals = looks_[flat_.part().group_index(face)].normals;
  return normalized(normals != nullptr ? interpolate(*normals, face, barycentric)
                                       : area_normal(tree_.corners(face)));
}

}  // namespace whittle::internal
