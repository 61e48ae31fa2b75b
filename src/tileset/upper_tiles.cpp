// SPDX-License-Identifier: GPL-3.0-or-later
#include "tileset/upper_tiles.h"

#include "mesh/cracks.h"
#include "mesh/position_index.h"
#include "scene/scene_joiner.h"
#include "scene/texture_areas.h"
#include "texture/bake.h"
#include "tileset/tile_border.h"
#include "tileset/tile_distance.h"
#include "tileset/tile_reduction.h"

namespace whittle::internal {
namespace {

/// With fewer, a tile's gutters would take most of its page.
constexpr double least_texels_a_tile_face = 8;
/// Each is a blend of four of the children's texels, so two cover those under it.
constexpr unsigned samples_a_tile_texel = 2;
/// A viewer shows such a page at under a pixel a texel. This takes a third off its bytes.
constexpr int tile_quality = 80;
/// Of its diagonal. A viewer never refines a tile whose error is zero, and a proof near zero is
/// slow.
constexpr double least_tile_error = 1e-4;

Scene_data joined_children(const Tile& tile, const Tile_tree& tree, const Tile_files& files) {
  Scene_joiner joiner;
  Part all{{}, {}};
  for (const Index child : tile.children) {
    if (tree.tiles[child].record.faces > 0)
      joiner.add_block(files.read_content(tree.tiles[child].name), all);
  }
  Scene_data scene = std::move(joiner).finish();
  scene.parts[0].mesh = std::move(all.mesh);
  return scene;
}

std::size_t count_places(const Indexed_mesh& mesh, const std::vector<bool>& chosen) {
  Position_index index(mesh.positions, 0);
  std::size_t count = 0;
  for (Index v = 0; v < chosen.size(); ++v) count += chosen[v] && index.add(v) == v ? 1 : 0;
  return count;
}

struct Tile_texels {
  double count = 0;
  /// The mean, or that which nine faces in ten keep under, whichever is more.
  double length = 0;

  explicit Tile_texels(const Scene_data& scene) {
    const Part& part = scene.parts[0];
    std::vector<Image_size> sizes;
    for (const Image_file& image : scene.images) sizes.push_back(size_of(image));
    std::vector<double> areas;
    double surface = 0;
    for (std::size_t f = 0; f < part.mesh.triangles.size(); ++f) {
      const std::optional<Index> material = part.group_of(f).material;
      const Texture* texture = material ? main_texture(scene.materials[*material]) : nullptr;
      const double own =
          texture != nullptr
              ? texture_area(part.mesh, f, *texture) *
                    static_cast<double>(sizes[texture->image][0] * sizes[texture->image][1])
              : 0;
      if (!(own > 0)) continue;
      const double size = area(corners_of(part.mesh.positions, part.mesh.triangles[f]));
      areas.push_back(size / own);
      surface += size;
      count += own;
    }
    if (areas.empty()) return;
    std::sort(areas.begin(), areas.end());
    // The file rounds the texture coordinates.
    constexpr double margin = 1.01;
    length = margin * std::sqrt(std::max(surface / count, areas[areas.size() * 9 / 10]));
  }
};

}  // namespace

Finished_step Upper_tile_maker::run(const Tile& tile) const {
  Finished_step result{{Tile_record{}}, {}};
  Tile_record& record = result.tiles[0];
  double texels = 0;
  for (const Index child : tile.children) {
    record.error = std::max(record.error, tree.tiles[child].record.error);
    texels += std::min(tree.tiles[child].record.texels, 4 * budget.texels()) / 4;
  }
  const Scene_data source = joined_children(tile, tree, files);
  if (source.faces() == 0) return result;
  const bool bakes = is_painted || !source.images.empty();
  Scene_data scene = source;
  if (bakes) strip_looks(scene, Normals::kept);
  Indexed_mesh& mesh = scene.parts[0].mesh;
  std::vector<bool> border = border_of(mesh, tile, tree, files, frame);
  // They would widen if their two sides were simplified apart.
  zip_cracks(mesh, border, frame.crack_width());

  // Each vertex of the border takes a face.
  const std::size_t fixed = count_places(mesh, border);
  const std::size_t limit = 2 * fixed > budget.faces ? fixed + budget.faces : budget.faces;
  // The tiles just above the leaves take most of the bytes. The few higher ones may keep more.
  const std::size_t share = source.faces() / (tile.height == 1 ? 4 : 2);
  reduce_tile(scene, border, std::clamp(share + fixed, budget.faces / 4, limit), limit);
  if (scene.faces() == 0) return result;
  for (Vec3& p : mesh.positions) p = frame.stored(p);
  if (bakes) {
    Bake_settings settings{{}, samples_a_tile_texel, format, false, Normals::kept, tile_quality};
    settings.size.texels = std::max(std::min(texels, budget.texels()),
                                    least_texels_a_tile_face * static_cast<double>(scene.faces()));
    bake(source, scene, settings, result.warnings);
  }
  const Tile_texels own(scene);
  const double least =
      std::max({record.error, own.length, least_tile_error * tile.region.diagonal(), 1e-30});
  const double error = proved_distance(scene.parts[0].mesh, tile, tree, files, least);
  record = files.write_content(tile.name, std::move(scene), result.warnings);
  record.error = error;
  record.texels = own.count;
  return result;
}

}  // namespace whittle::internal
