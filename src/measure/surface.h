// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "geometry/triangle_tree.h"
#include "image/image_cache.h"
#include "scene/scene_data.h"

namespace whittle::internal {

/// One mesh as it looks, in its own coordinates: for any point on it, the colour and the normal.
class Surface {
 public:
  /// `scene` has its materials, and `images` decodes the scene's. `part` and `scene` must outlive
  /// this.
  Surface(const Scene_data& scene, const Part& part, std::shared_ptr<const Texel_source> images);

  const Part& part() const { return part_; }
  const Indexed_mesh& mesh() const { return part_.mesh; }
  const Triangle_tree& tree() const { return tree_; }
  const Box& box() const { return box_; }
  bool has_color() const { return has_color_; }

  Vec3 point(Index face, const Vec3& barycentric) const {
    return point_at(tree_.corners(face), barycentric);
  }
  /// In sRGB: the product of the material's factor, the base texture, and the colour that is
  /// painted.
  Vec3 color(Index face, const Vec3& barycentric) const;
  /// The vertices' or the face's own colour, in linear light, if there is one.
  std::optional<Rgba> painted_color(Index face, const Vec3& barycentric) const;
  /// What one of the face's material's textures holds there, if it can be looked up.
  std::optional<Rgba> texel(const Texture& texture, Index face, const Vec3& barycentric) const;
  /// The vertices', or else the face's.
  Vec3 normal(Index face, const Vec3& barycentric) const;
  /// The same, bent by the normal map.
  Vec3 shading_normal(Index face, const Vec3& barycentric) const {
    return bent_normal(look(face).normal_map, face, barycentric);
  }
  /// The same for any map of its material, or null.
  Vec3 bent_normal(const Texture* map, Index face, const Vec3& barycentric) const;
  /// The tangent, the bitangent and the normal, as glTF defines them.
  Corners tangent_frame(Index face, const Vec3& barycentric, std::size_t texcoord_set) const;

 private:
  /// What gives one group of faces its look; null for what it lacks.
  struct Look {
    const Texture* base = nullptr;
    const Texture* normal_map = nullptr;
    std::vector<const Attribute*> texcoords;
    const Attribute* colors = nullptr;
    const Attribute* normals = nullptr;
    const Attribute* tangents = nullptr;
    Vec3 plain{1, 1, 1};
  };

  Look look_of(const Scene_data& scene, const Face_group& group) const;
  const Look& look(Index face) const { return looks_[part().group_index(face)]; }
  Rgba interpolate(const Attribute& attribute, Index face, const Vec3& barycentric) const;

  const Part& part_;
  Triangle_tree tree_;
  Box box_;
  std::shared_ptr<const Texel_source> images_;
  std::vector<Look> looks_;
  const Attribute* face_colors_;
  bool has_color_;
  bool has_linear_colors_;
};

}  // namespace whittle::internal
