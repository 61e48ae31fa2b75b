// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <tuple>

#include "scene/scene_data.h"

namespace whittle::internal {

/// Makes one model of several scenes, or of the pieces of one: it gives their meshes one frame and
/// one list of groups, materials and images. The meshes themselves stay with the caller.
class Scene_joiner {
 public:
  /// A piece at one of its placements, in world space, with the model's numbers for its groups.
  Indexed_mesh add_piece(const Scene_data& block, const Part& piece, std::size_t placement);
  /// As the function of that name, by the model's numbers for the materials. Instances count, since
  /// each gets texels of its own.
  void add_texture_areas(const Scene_data& block, const Part& piece, std::vector<double>& sums);
  /// Takes what a block holds besides its parts. Later pieces are of another block.
  void close_block(const Scene_data& block);
  /// Both, for a whole scene, whose meshes are appended to `all`, which has no groups of its own.
  void add_block(const Scene_data& block, Part& all);

  /// The model, with one part that has all groups and attributes but no faces.
  Scene_data finish() &&;

 private:
  using Names = std::vector<std::string>;
  /// Object, name, material, smoothing, and the attributes that are present.
  using Group_key =
      std::tuple<std::string, std::string, std::optional<Index>, std::uint32_t, Names>;

  Index number_of_image(const Scene_data& block, Index image);
  Index number_of_material(const Scene_data& block, Index material);

  Scene_data model_{{Part{{}, {}}}};
  bool has_block_ = false;
  bool is_float_ = true;
  std::map<Group_key, Index> groups_;
  std::map<std::string, Index> materials_;
  std::map<std::pair<std::filesystem::path, std::uint64_t>, Index> image_files_;
  /// By the open block's own numbers.
  std::map<Index, Index> block_materials_;
  std::map<Index, Index> block_images_;
};

}  // namespace whittle::internal
