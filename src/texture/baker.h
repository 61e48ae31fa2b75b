// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "texture/atlas.h"
#include "texture/bake.h"
#include "texture/texel_transfer.h"

namespace whittle::internal {

/// The steps of one bake: it lays out an atlas, gives the materials textures in it, and fills those
/// a page at a time.
class Baker {
 public:
  Baker(const Scene_data& original, Scene_data& result, const Bake_settings& settings,
        std::shared_ptr<const Texel_source> texels)
      : original_(original), result_(result), settings_(settings), texels_(std::move(texels)) {}

  void run(std::vector<std::string>& warnings);

 private:
  /// A mesh with what a surface needs to outlive it.
  struct Held_surface {
    Part part;
    std::optional<Surface> surface = std::nullopt;
  };

  void retexture_materials(std::vector<std::string>& warnings);
  Texture in_atlas(const Texture& old);
  bool has_deep_source(const Baked_map& map) const;
  bool bakes_normals() const;
  void add_directions(Part& part) const;
  std::unique_ptr<Held_surface> source_of(const Part& part) const;
  void bake_page(const Atlas& atlas, std::size_t page);
  void bake_part(std::size_t part, const std::vector<Index>& faces, const Texel_owners& owners);
  void move_to_pages(const Atlas& atlas);

  const Scene_data& original_;
  Scene_data& result_;
  const Bake_settings& settings_;
  std::shared_ptr<const Texel_source> texels_;
  Old_looks looks_;
  /// By material.
  std::vector<Folded_factors> folded_;
  /// For each part, of its faces, before the materials were joined.
  std::vector<std::vector<Index>> old_groups_;
  /// By part, for as long as a later page needs them.
  std::vector<std::unique_ptr<Held_surface>> sources_;
  std::vector<std::unique_ptr<Held_surface>> targets_;
  Index first_image_ = 0;
  std::vector<Baked_map> maps_;
};

}  // namespace whittle::internal
