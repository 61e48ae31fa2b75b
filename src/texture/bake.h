// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <functional>

#include "geometry/triangle.h"
#include "image/codecs.h"
#include "image/texel_source.h"
#include "texture/atlas_size.h"
#include "whittle/texture.h"

namespace whittle::internal {

enum class Normals { replaced, kept };

/// Takes from the drawn meshes all that a bake replaces: texture coordinates, colours, tangents and
/// perhaps normals. Faces whose materials are only pages of one texture get one group.
void strip_looks(Scene_data& scene, Normals normals = Normals::replaced);

/// For each group of a part, the one that `strip_looks` gives its faces.
std::vector<Index> stand_in_groups(const Part& part, const std::vector<Material>& materials);

/// An original of one part that is too large for memory. Its faces are in overlapping cells.
struct Original_on_disk {
  std::shared_ptr<const Texel_source> texels;
  std::function<Index(const Vec3&)> cell_of;
  std::function<std::vector<Index>(const Corners&)> cells_met;
  /// The faces in and around a cell. Like the other two, it is in the result's own coordinates.
  std::function<Part(Index)> read;
};

struct Bake_settings {
  Atlas_size size;
  /// For each texel: 1, 2 or 4. One that is larger than the original's needs several.
  unsigned samples = 1;
  /// As in `Bake_options`.
  std::optional<Texture_format> format = std::nullopt;
  /// Whether faces may span several materials, which then all become one.
  bool is_proxy = false;
  /// Where they are kept, only a material that had a normal map gets one.
  Normals normals = Normals::replaced;
  int quality = usual_quality;
  /// If set, the original has only its groups, materials and attributes.
  const Original_on_disk* on_disk = nullptr;
};

/// For a result of so many faces, whose size is given or else keeps this share of the texels.
Bake_settings settings_for(const Bake_options& options, const Source_texels& source, double share,
                           std::size_t faces);

/// Throws `Input_error` if a bake would lose a texture of the scene, or spoil one.
void check_bakeable(const Scene_data& scene);

/// About the most that a bake holds in decoded images.
struct Bake_bytes {
  /// From the headers of the scene's images.
  Bake_bytes(const Scene_data& scene, const Bake_options& options);

  /// All old ones.
  std::uint64_t sources = 0;
  /// The new ones of one page, while they are made.
  std::uint64_t page = 0;
  /// How many those are.
  std::size_t maps = 0;
};

/// Gives `simplified`, which is `original` stripped and then simplified, an atlas and new textures.
void bake(const Scene_data& original, Scene_data& simplified, const Bake_settings& settings,
          std::vector<std::string>& warnings);

}  // namespace whittle::internal
