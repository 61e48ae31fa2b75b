// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "io/formats.h"

namespace whittle::internal {

/// The materials whose textures are UDIM sets: one image for each unit square of texture
/// coordinates, named by 1001 + u + 10 v in place of "<UDIM>". Each square that faces lie in
/// becomes a material of its own, as every format can hold it.
class Udim_sets {
 public:
  static bool names_a_set(std::string_view reference);

  /// `texture` lacks its image, and the material lacks the texture.
  void add(Index material, const Texture& texture, const Source& library,
           std::string_view reference);

  /// Gives the part's faces the materials of their squares, and coordinates within those.
  void split(Part& part, Scene_data& scene);
  /// Adds the materials of all squares that have an image.
  void add_all(Scene_data& scene);

 private:
  struct Set {
    Texture texture;
    std::filesystem::path library;
    /// As `Source::mapping`.
    const Mapped_file* mapping;
    std::string reference;

    std::string reference_of(Index square) const;
  };

  Index material_of(Index material, Index square, Scene_data& scene);

  std::map<Index, std::vector<Set>> sets_;
  std::map<std::pair<Index, Index>, Index> materials_;
};

}  // namespace whittle::internal
