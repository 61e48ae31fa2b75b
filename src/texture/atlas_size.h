// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "image/bitmap.h"
#include "scene/scene_data.h"

namespace whittle::internal {

/// Phones take no larger image.
constexpr std::size_t largest_page_side = 4096;

struct Atlas_size {
  std::size_t side = largest_page_side;
  std::size_t pages = 1;
  /// If set, the charts cover about so many texels, and the one page is only as large as they need.
  std::optional<double> texels = std::nullopt;
  /// Whether a page may be larger than `side` if it has very many charts.
  bool may_grow = false;
};

/// Zeros for an image that is missing or damaged. One that was left on disk is read.
Image_size size_of(const Image_file& image);

/// How many texels a scene shows, which the size of a new atlas follows.
class Source_texels {
 public:
  explicit Source_texels(const Scene_data& scene);
  /// For a scene whose faces are elsewhere, with the sums of `add_texture_areas`.
  Source_texels(const std::vector<Material>& materials, const std::vector<Image_size>& sizes,
                const std::vector<double>& areas);

  /// Of an atlas that matches them. An image that repeats counts once.
  double area() const;
  /// The share of them for a result that has this share of the faces, and is to be seen from as
  /// near.
  double share_for(double share_of_faces) const;
  /// For a bake that is to keep this share of them, on so many faces.
  Atlas_size atlas_for(double share, std::size_t faces) const;

 private:
  void count(const std::vector<Material>& materials, const std::vector<Image_size>& sizes,
             const std::vector<double>& areas);

  std::size_t largest_ = 0;
  double shown_ = 0;
  /// Whether most faces take their colour from under half a texel, or from one that is not
  /// filtered. The image's size then says nothing of how sharp the colours are.
  bool is_palette_ = false;
};

}  // namespace whittle::internal
