// SPDX-License-Identifier: GPL-3.0-or-later
#include "tileset/tile_files.h"

#include "io/formats.h"
#include "io/image_formats.h"
#include "io/input_file.h"
#include "io/random_access_file.h"
#include "mesh/position_index.h"
#include "support/select.h"
#include "texture/atlas_size.h"

namespace whittle::internal {

Tile_record Tile_files::write_content(const std::string& tile, Scene_data scene,
                                      std::vector<std::string>& warnings) const {
  assert(scene.parts.size() == 1);
  Part& part = scene.parts[0];
  std::size_t longest_side = 1;
  for (const Image_file& image : scene.images) {
    const auto [width, height] = size_of(image);
    longest_side = std::max({longest_side, width, height});
  }
  // Texture coordinates move by at most an eighth of a texel.
  part.grids = Part_grids{frame_.step(), std::ldexp(1.0, -std::ilogb(2 * longest_side - 1) - 2)};
  part.is_exact = true;
  // The writer would then merge normals that are nearly equal, also along the tile's edge.
  part.is_reduced = false;
  part.mesh.position_type = Scalar_type::float32;
  scene.meters_per_unit = 1;
  scene.credits = credits_;

  const std::filesystem::path path = contents_in(scratch_) / file_name(tile);
  Output_files files;
  files.take_as_clear(path.parent_path());
  std::vector<std::string> own;
  files.start(path, own);
  Image_converter converter;
  write_to({scene, options_, files, own}, converter);
  files.commit();
  for (const std::string& warning : own) warnings.push_back(without_prefix(warning, path));
  const std::string bytes = read_file(path);
  return {part.mesh.triangles.size(),
          0,
          0,
          bounding_box(part.mesh.positions, part.mesh.triangles),
          bytes.size(),
          std::hash<std::string>()(bytes)};
}

Scene_data Tile_files::read_content(const std::string& tile) const {
  const std::filesystem::path path = contents_in(scratch_) / file_name(tile);
  const std::string bytes = read_file(path);
  return read_source({path, bytes});
}

void Tile_files::write_shape(const std::string& leaf, const Indexed_mesh& mesh) const {
  std::vector<Triangle> triangles = joined_by_position(mesh.positions, mesh.triangles);
  const std::vector<Vec3> positions =
      select(mesh.positions, renumber(triangles, mesh.positions.size()));
  Output_file file(scratch_ / ("shape-" + leaf));
  file.put(std::array<std::uint64_t, 2>{positions.size(), triangles.size()});
  file.put_all(positions);
  file.put_all(triangles);
  file.commit();
}

Leaf_shape Tile_files::read_shape(const std::string& leaf) const {
  const Random_access_file file(scratch_ / ("shape-" + leaf));
  const auto counts = file.get<std::array<std::uint64_t, 2>>(0);
  return {file.get_all<Vec3>(sizeof counts, counts[0]),
          file.get_all<Triangle>(sizeof counts + counts[0] * sizeof(Vec3), counts[1])};
}

void Tile_files::finish(const std::string& step, const Finished_step& result) const {
  Output_file file(scratch_ / ("finished-" + step));
  file.put(std::uint64_t{result.tiles.size()});
  file.put_all(result.tiles);
  for (const std::string& warning : result.warnings)
    file.write({warning.c_str(), warning.size() + 1});
  file.commit();
}

Finished_step Tile_files::finished(const std::string& step) const {
  const Random_access_file file(scratch_ / ("finished-" + step));
  const auto count = file.get<std::uint64_t>(0);
  Finished_step result{file.get_all<Tile_record>(sizeof count, count), {}};
  const std::uint64_t start = sizeof count + count * sizeof(Tile_record);
  std::string text;
  file.read(start, file.size() - start, text);
  for (std::size_t at = 0; at < text.size(); at += result.warnings.back().size() + 1)
    result.warnings.emplace_back(&text[at]);
  return result;
}

}  // namespace whittle::internal
