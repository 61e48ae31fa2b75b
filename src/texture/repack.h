// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "image/texel_source.h"
#include "scene/scene_data.h"
#include "whittle/scene.h"

namespace whittle::internal {

/// Gives any piece of a model small textures of its own, by copying its charts texel for texel from
/// the model's pages into one new page. Materials that differ only in their pages become one, and
/// so do those that differ in their base colour, which goes into the vertices.
///
/// A material stays apart and keeps its whole images if they repeat, or do not lie alike.
class Repacker {
 public:
  /// The model's images may be on disk. `areas` are the sums of `add_texture_areas`. The model and
  /// the texels must outlive this.
  Repacker(const Scene_data& model, const Texel_source& texels, const std::vector<double>& areas,
           Texture_format format);

  /// How many the face has, and whether those would be copied. The part has the model's groups.
  double texels_of(const Indexed_mesh& mesh, std::size_t face) const;
  bool copies(Index group) const;

  /// The mesh has the model's numbers for its groups, and no vertex in two of them.
  Scene_data repack(Indexed_mesh mesh) const;

 private:
  struct Look {
    /// Without the textures whose images are missing.
    Material material;
    /// The lowest material that can share a page with it.
    Index family = 0;
    /// That of its largest image.
    Image_size grid{};
    bool is_copied = false;
    /// Whether its family has several base colours.
    bool is_painted = false;
  };
  struct Island;

  const Look* look_of(Index group) const;
  void paint(Indexed_mesh& mesh) const;
  std::vector<Island> islands_of(const Indexed_mesh& mesh, const std::vector<Index>& faces) const;
  Material on_new_page(const Look& head, const std::vector<Index>& faces, Scene_data& scene) const;
  void copy_run(const Look& look, const Texture& texture, long long x, long long y,
                std::size_t count, std::uint8_t* to) const;

  const Scene_data& model_;
  const Texel_source& texels_;
  Texture_format format_;
  std::vector<Look> looks_;
};

}  // namespace whittle::internal
