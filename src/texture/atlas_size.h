// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "scene/scene_data.h"

namespace whittle::internal {

/// Zeros for an image that is missing or damaged.
std::array<std::size_t, 2> size_of(const Image_file& image);

/// How many texels a scene shows, which the size of a new atlas follows.
class Source_texels {
 public:
  explicit Source_texels(const Scene_data& scene);

  /// That of the largest image, doubled until a square holds about all the texels of colour.
  std::size_t side() const { return side_; }
  /// For an atlas whose size is not given.
  std::size_t usual_side() const;

 private:
  std::size_t largest_ = 0;
  std::size_t side_ = 0;
  /// Whether most faces take their colour from under half a texel, or from one that is not
  /// filtered. The image's size then says nothing of how sharp the colours are.
  bool is_palette_ = false;
};

}  // namespace whittle::internal
