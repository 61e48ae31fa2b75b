// SPDX-License-Identifier: GPL-3.0-or-later
#include "api/bake_from_disk.h"

#include <fmt/format.h>

#include "io/image_formats.h"
#include "support/progress.h"
#include "tiles/cells.h"
#include "tiles/texel_store.h"

namespace whittle::internal {
namespace {

constexpr std::size_t faces_a_baked_cell = 60000;
/// A cell also has the faces around it.
constexpr std::size_t most_faces_a_baked_cell = 4 * faces_a_baked_cell;
/// For the program, a cell and the blocks of texels; and for a face of the result, with its chart.
constexpr std::uint64_t fixed_bake_bytes = 64U << 20U;
constexpr std::uint64_t bytes_a_baked_face = 400;

/// Under a low cap, a page becomes several smaller ones, down to this side.
constexpr std::size_t least_page_side = 512;

/// How far around a cell its faces are needed: about an edge of the result, which is well over its
/// error.
double margin_for(const Indexed_mesh& result, std::size_t cells) {
  double surface = 0;
  for (const Triangle& t : result.triangles) surface += area(corners_of(result.positions, t));
  return std::sqrt(surface / static_cast<double>(std::max(result.triangles.size(), 64 * cells)));
}

}  // namespace

std::uint64_t bytes_to_bake_from_disk(const Scene_data& model, const Bake_options& options,
                                      std::uint64_t faces) {
  return fixed_bake_bytes + bytes_a_baked_face * faces +
         Bake_bytes(model, {options.size.value_or(least_page_side)}).page;
}

void bake_from_disk(const Face_source& original, Scene_data& result, const Bake_options& options,
                    const std::filesystem::path& scratch, std::uint64_t memory,
                    std::vector<std::string>& warnings) {
  assert(result.parts.size() == 1 && result.parts[0].placements.size() == 1);
  const Scene_data& model = original.model();
  const Teamwork alone({});
  const Cells cells(original, scratch, faces_a_baked_cell);
  const double margin = margin_for(result.parts[0].mesh, cells.count());
  cells.distribute(alone, margin, as_checkpoints(0.05));
  Texel_store::fill(model.images, scratch, alone,
                    memory - std::min(memory, bytes_a_baked_face * result.faces() / 2),
                    as_checkpoints(0.1));
  const auto texels = std::make_shared<const Texel_store>(model.images.size(), scratch);

  // The result may have been moved to where floats are dense.
  const Transform placement = result.parts[0].placements[0];
  const Original_on_disk on_disk{
      texels, [&](const Vec3& p) { return cells.tiling().tile_of(placement.point(p)); },
      [&](const Corners& t) {
        std::vector<Index> met;
        cells.tiling().for_each_met(placement.corners(t), 1e-3 * margin,
                                    [&](Index cell) { met.push_back(cell); });
        return met;
      },
      [&](Index cell) {
        Part part{{}, {}};
        append_part(part,
                    cells.read(cell, std::max<std::uint64_t>(most_faces_a_baked_cell,
                                                             memory / 4 / bytes_a_baked_face)),
                    placement.inverse());
        return part;
      }};
  const Source_texels source(model.materials, texels->sizes(), original.texture_areas());
  const double share =
      source.share_for(static_cast<double>(result.faces()) / static_cast<double>(original.faces()));
  Bake_settings settings = settings_for(options, source, share, result.faces());
  settings.on_disk = &on_disk;

  const Bake_bytes of_one_texel(model, {1});
  const std::uint64_t spare =
      memory - std::min(memory, fixed_bake_bytes + bytes_a_baked_face * result.faces());
  Atlas_size& size = settings.size;
  size.may_grow = false;
  const auto page_texels = [&] { return std::uint64_t{size.side} * size.side; };
  // A quarter is left for the finished pages.
  while (!options.size && size.side >= 2 * least_page_side &&
         of_one_texel.page * page_texels() > spare / 4 * 3)
    size = {size.side / 2, 4 * size.pages};
  // Their files are held until the end, and the writer then copies them twice.
  const bool is_lossless = options.format.value_or(usual_format(model)) == Texture_format::png;
  const std::uint64_t bytes_a_page = of_one_texel.maps * page_texels() * (is_lossless ? 8 : 1) / 4;
  const std::uint64_t room =
      std::min(memory / 4, spare - std::min(spare, of_one_texel.page * page_texels()));
  if (const std::size_t pages = std::max<std::uint64_t>(1, room / bytes_a_page);
      pages < size.pages) {
    warnings.push_back(
        fmt::format("the bake has {} pages where its faces call for {}, since no more fit in "
                    "memory; raise --memory, or use `whittle tileset`",
                    pages, size.pages));
    size.pages = pages;
    settings.samples = 4;
  }
  bake(model, result, settings, warnings);
}

}  // namespace whittle::internal
