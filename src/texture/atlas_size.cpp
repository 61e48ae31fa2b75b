// SPDX-License-Identifier: GPL-3.0-or-later
#include "texture/atlas_size.h"

#include "image/codecs.h"
#include "io/images.h"
#include "scene/texture_areas.h"

namespace whittle::internal {
namespace {

/// Of a page, by its charts.
constexpr double usual_page_fill = 0.7;
/// Sides go by doubling, so an atlas may have this share of the texels that it should.
constexpr double least_share_of_area = 0.55;
/// For a model whose colours have no texels to go by.
constexpr std::size_t plain_side = 1024;
/// A far level is not made blurrier than this, which saves next to no bytes.
constexpr std::size_t least_level_side = 256;
/// With fewer, gutters would fill the page.
constexpr double least_texels_a_face = 12;

}  // namespace

Image_size size_of(const Image_file& image) {
  return (image.exists() ? image_size(*loaded(image).bytes) : std::nullopt).value_or(Image_size{});
}

double Source_texels::share_for(double share_of_faces) const {
  // The maps are then all that is left of the lost faces.
  if (largest_ == 0 || is_palette_) return 1;
  // At a tenth of the faces, 1.5 blurs a survey nearly as much as its old charts would tear.
  constexpr double lead = 2;
  return std::min(1.0, lead * std::sqrt(share_of_faces));
}

Source_texels::Source_texels(const std::vector<Material>& materials,
                             const std::vector<Image_size>& sizes,
                             const std::vector<double>& areas) {
  count(materials, sizes, areas);
}

Source_texels::Source_texels(const Scene_data& scene) {
  std::vector<Image_size> sizes;
  sizes.reserve(scene.images.size());
  for (const Image_file& image : scene.images) sizes.push_back(size_of(image));
  std::vector<double> areas(scene.materials.size());
  std::size_t flat_faces = 0;
  for (const Part& part : scene.parts) {
    if (part.placements.empty()) continue;
    add_texture_areas(part, scene.materials, areas);
    for (std::size_t f = 0; f < part.mesh.triangles.size(); ++f) {
      const std::optional<Index> material = part.group_of(f).material;
      const Texture* base =
          material ? scene.materials[*material].texture(Texture_role::base_color) : nullptr;
      if (base == nullptr) continue;
      const auto texels = static_cast<double>(sizes[base->image][0] * sizes[base->image][1]);
      if (base->is_nearest || texels * texture_area(part.mesh, f, *base) < 0.5)
        flat_faces += part.placements.size();
    }
  }
  is_palette_ = 2 * flat_faces > scene.faces();
  count(scene.materials, sizes, areas);
}

void Source_texels::count(const std::vector<Material>& materials,
                          const std::vector<Image_size>& sizes, const std::vector<double>& areas) {
  std::vector<double> shown(sizes.size());
  for (std::size_t m = 0; m < areas.size(); ++m) {
    if (const Texture* texture = main_texture(materials[m])) shown[texture->image] += areas[m];
  }
  for (std::size_t i = 0; i < sizes.size(); ++i) {
    largest_ = std::max(largest_, std::min(sizes[i][0], sizes[i][1]));
    shown_ += std::min(1.0, shown[i]) * static_cast<double>(sizes[i][0] * sizes[i][1]);
  }
}

double Source_texels::area() const {
  return std::max(square(static_cast<double>(largest_)), shown_ / usual_page_fill);
}

Atlas_size Source_texels::atlas_for(double share, std::size_t faces) const {
  const std::size_t usual =
      std::max<std::size_t>(largest_, largest_ == 0 || is_palette_ ? plain_side : 16);
  const double wanted = std::max(share * std::max(area(), square(static_cast<double>(usual))),
                                 least_texels_a_face * static_cast<double>(faces));
  const auto is_enough = [&](std::size_t side) {
    return square(static_cast<double>(side)) >= least_share_of_area * wanted;
  };
  std::size_t side = usual;
  while (side >= 2 * least_level_side && is_enough(side / 2)) side /= 2;
  while (!is_enough(side) && side <= largest_page_side) side *= 2;
  if (side <= largest_page_side) return {side, 1, std::nullopt, true};
  return {largest_page_side,
          std::max<std::size_t>(
              1, static_cast<std::size_t>(std::llround(wanted / square(largest_page_side))))};
}

}  // namespace whittle::internal
