// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "measure/surface.h"
#include "texture/material_families.h"

namespace whittle::internal {

/// One of the new images of a page.
struct Baked_map {
  std::pair<Texture_role, std::string> purpose;
  Bitmap bitmap = {};

  /// Also that of a clear coat, which is in the same tangent space as the main one.
  bool holds_normals() const {
    return purpose.first == Texture_role::normal ||
           purpose.second.find("NormalTexture") != std::string::npos;
  }
};

/// The texels of a page that some faces of a mesh get: for each one that they touch, the nearest.
class Texel_owners {
 public:
  struct Span {
    /// Among those that were given.
    Index face;
    Index y;
    Index first;
    Index count;
  };

  /// `owners` has an entry for each texel of the page, which is `no_index` until it is taken.
  Texel_owners(const Indexed_mesh& mesh, const std::vector<Index>& faces, const Image_size& page,
               std::vector<Index>& owners);

  /// In texel units.
  std::vector<Corners> flat;
  /// Face by face.
  std::vector<Span> spans;
};

/// What the old materials give to the new textures.
struct Old_looks {
  /// As they were before they were joined, with the textures that they had to begin with.
  std::vector<Material> materials;
  /// That of faces which had none.
  std::optional<Index> plain;
};

/// Looks up what each texel of a simplified surface shows on the original.
struct Texel_transfer {
  const Old_looks& looks;
  const Surface& from;
  const Surface& to;
  /// For each group of `to`, the factors that its new material leaves to the textures.
  const std::vector<Folded_factors>& folded;
  /// For each group of `from`, the group of `to` that stands for it. Empty if any may.
  const std::vector<Index>& stand_ins;
  /// As in `Bake_settings`.
  unsigned samples;
  /// If set, only the texels at the points that it accepts are done.
  std::function<bool(const Vec3&)> takes = nullptr;

  void run(const std::vector<Index>& faces, const std::vector<Corners>& flat,
           const std::vector<Texel_owners::Span>& spans, std::vector<Baked_map>& maps) const;
};

}  // namespace whittle::internal
