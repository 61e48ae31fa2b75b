// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "geometry/triangle_tree.h"
#include "image/bitmap.h"

namespace whittle::internal {

/// A scene as it looks: for any point on it, the colour and the normal.
class Surface {
 public:
  /// `scene` must outlive this.
  explicit Surface(const Scene_data& scene);

  const Indexed_mesh& mesh() const { return flat_.mesh(); }
  const Triangle_tree& tree() const { return tree_; }
  const Box& box() const { return box_; }
  bool has_color() const { return has_color_; }

  Vec3 point(Index face, const Vec3& barycentric) const {
    return point_at(tree_.corners(face), barycentric);
  }
  /// The base texture's, or else the vertices', the face's or the material's; white without any.
  Vec3 color(Index face, const Vec3& barycentric) const;
  /// The vertices', or else the face's.
  Vec3 normal(Index face, const Vec3& barycentric) const;

 private:
  /// What gives one group of faces its look.
  struct Look {
    const Texture* texture = nullptr;
    const Attribute* texcoords = nullptr;
    const Attribute* colors = nullptr;
    const Attribute* normals = nullptr;
    Vec3 plain{1, 1, 1};
  };

  Look look_of(const Scene_data& scene, const Face_group& group);
  Vec3 interpolate(const Attribute& attribute, Index face, const Vec3& barycentric) const;

  Flat_scene flat_;
  Triangle_tree tree_;
  Box box_;
  std::vector<std::optional<Bitmap>> bitmaps_;
  std::vector<Look> looks_;
  const Attribute* face_colors_;
  bool has_color_;
};

}  // namespace whittle::internal
