// SPDX-License-Identifier: GPL-3.0-or-later
#include "measure/surface.h"

#include "mesh/attribute_table.h"

namespace whittle::internal {
namespace {

Vec3 first_three(const Rgba& values) { return {values[0], values[1], values[2]}; }

}  // namespace

Surface::Surface(const Scene_data& scene, const Part& part,
                 std::shared_ptr<const Texel_source> images)
    : part_(part),
      tree_(mesh().positions, mesh().triangles),
      box_(bounding_box(mesh().positions, mesh().triangles)),
      images_(std::move(images)),
      face_colors_(find_attribute(mesh().face_attributes, Attribute_kind::color)),
      has_color_(face_colors_ != nullptr),
      has_linear_colors_(scene.color_space == Color_space::linear) {
  for (const Face_group& group : part.groups) {
    const Look& look = looks_.emplace_back(look_of(scene, group));
    has_color_ |= (look.base != nullptr && scene.images[look.base->image].exists()) ||
                  look.colors != nullptr || look.plain != Look{}.plain;
  }
}

Surface::Look Surface::look_of(const Scene_data& scene, const Face_group& group) const {
  const auto present = [&](const Attribute* attribute) {
    return attribute != nullptr && group.has(*attribute) ? attribute : nullptr;
  };
  Look look;
  look.colors = present(find_attribute(mesh().attributes, Attribute_kind::color));
  look.normals = present(find_attribute(mesh().attributes, Attribute_kind::normal));
  look.tangents = present(find_attribute(mesh().attributes, Attribute_kind::tangent));
  if (!group.material) return look;
  const Material& material = scene.materials[*group.material];
  look.plain = first_three(material.base_color);
  look.base = material.texture(Texture_role::base_color);
  look.normal_map = material.texture(Texture_role::normal);
  for (const Texture& texture : material.textures) {
    look.texcoords.resize(std::max(look.texcoords.size(), texture.set + 1));
    look.texcoords[texture.set] = present(find_texcoords(mesh().attributes, texture.set));
  }
  return look;
}

Rgba Surface::interpolate(const Attribute& attribute, Index face, const Vec3& barycentric) const {
  Rgba sum{0, 0, 0, attribute.width < 4 ? 1.0 : 0.0};
  for (std::size_t k = 0; k < 3; ++k) {
    for (std::size_t j = 0; j < std::min<std::size_t>(attribute.width, 4); ++j)
      sum[j] += barycentric[k] * row_of(attribute, mesh().triangles[face][k])[j];
  }
  return sum;
}

std::optional<Rgba> Surface::texel(const Texture& texture, Index face,
                                   const Vec3& barycentric) const {
  const Attribute* texcoords = look(face).texcoords[texture.set];
  const Image_size size = texcoords != nullptr ? images_->size(texture.image) : Image_size{};
  if (size[0] == 0) return std::nullopt;
  Vec3 uv{};
  for (std::size_t k = 0; k < 3; ++k) {
    const double* corner = row_of(*texcoords, mesh().triangles[face][k]);
    uv += barycentric[k] * Vec3{corner[0], corner[1], 0};
  }
  uv = texture.mapping.point(uv);
  if (texture.is_nearest) {
    const auto to_centre = [](double x, std::size_t texels) {
      return (std::floor(x * static_cast<double>(texels)) + 0.5) / static_cast<double>(texels);
    };
    uv = {to_centre(uv[0], size[0]), 1 - to_centre(1 - uv[1], size[1]), 0};
  }
  return images_->sample(texture.image, {uv[0], uv[1]}, texture.wrap);
}

std::optional<Rgba> Surface::painted_color(Index face, const Vec3& barycentric) const {
  if (look(face).colors == nullptr && face_colors_ == nullptr) return std::nullopt;
  Rgba color{1, 1, 1, 1};
  if (look(face).colors != nullptr) {
    color = interpolate(*look(face).colors, face, barycentric);
  } else {
    std::copy_n(row_of(*face_colors_, face), face_colors_->width, color.begin());
  }
  return has_linear_colors_ ? color : linearised(color);
}

Vec3 Surface::color(Index face, const Vec3& barycentric) const {
  const Rgba white{1, 1, 1, 1};
  if (!has_color_) return first_three(white);
  const Rgba image = look(face).base != nullptr
                         ? linearised(texel(*look(face).base, face, barycentric).value_or(white))
                         : white;
  const Rgba paint = painted_color(face, barycentric).value_or(white);
  Vec3 color{};
  for (std::size_t c = 0; c < 3; ++c) color[c] = to_srgb(look(face).plain[c] * image[c] * paint[c]);
  return color;
}

Vec3 Surface::normal(Index face, const Vec3& barycentric) const {
  return normalized(look(face).normals != nullptr
                        ? first_three(interpolate(*look(face).normals, face, barycentric))
                        : area_normal(tree_.corners(face)));
}

Corners Surface::tangent_frame(Index face, const Vec3& barycentric,
                               std::size_t texcoord_set) const {
  const Vec3 n = normal(face, barycentric);
  if (look(face).tangents != nullptr) {
    const Rgba tangent = interpolate(*look(face).tangents, face, barycentric);
    const Vec3 t = normalized(first_three(tangent));
    return {t, normalized((tangent[3] < 0 ? -1 : 1) * cross(n, t)), n};
  }
  const Attribute& texcoords = *look(face).texcoords[texcoord_set];
  const Triangle& v = mesh().triangles[face];
  const auto [along_u, along_v] =
      texture_axes(tree_.corners(face),
                   {row_of(texcoords, v[0]), row_of(texcoords, v[1]), row_of(texcoords, v[2])});
  const Vec3 t = normalized(cross(n, cross(along_u, n)));
  return {t, (dot(cross(n, t), along_v) < 0 ? -1 : 1) * cross(n, t), n};
}

Vec3 Surface::bent_normal(const Texture* map, Index face, const Vec3& barycentric) const {
  const std::optional<Rgba> bend = map != nullptr ? texel(*map, face, barycentric) : std::nullopt;
  if (!bend) return normal(face, barycentric);
  const Vec3 n = 2 * first_three(*bend) - Vec3{1, 1, 1};
  return normalized(Transform{tangent_frame(face, barycentric, map->set), {}}.direction(
      {map->scale * n[0], map->scale * n[1], n[2]}));
}

}  // namespace whittle::internal
