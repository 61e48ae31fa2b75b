// SPDX-License-Identifier: GPL-3.0-or-later
#include "tileset/leaves.h"

#include "geometry/even_split.h"
#include "geometry/triangle.h"
#include "mesh/mesh_edits.h"
#include "support/select.h"

namespace whittle::internal {
namespace {

/// Adds lists of faces that each keep to the budget, or are one face.
void cut_into_leaves(const std::vector<Index>& faces, const std::vector<Vec3>& middles,
                     const std::vector<double>& loads, std::size_t most_faces,
                     std::vector<std::vector<Index>>& leaves) {
  const std::vector<double> own = select(loads, faces);
  const double load = std::accumulate(own.begin(), own.end(), 0.0);
  // Texels may pass their budget a little, where one cut more would halve a leaf.
  if (faces.size() == 1 || (faces.size() <= most_faces && load < 1.25))
    return leaves.push_back(faces);
  const auto count = static_cast<std::size_t>(
      std::clamp(std::ceil(load - 1e-9), 2.0, static_cast<double>(faces.size())));
  for (const std::vector<Index>& part : split_evenly(select(middles, faces), own, count))
    cut_into_leaves(select(faces, part), middles, loads, most_faces, leaves);
}

}  // namespace

Finished_step Leaf_cutter::run(std::size_t cell, Part part) const {
  Part placed{{}, {}};
  append_part(placed, std::exchange(part, {}), frame.from_model());
  const Indexed_mesh& mesh = placed.mesh;
  // A face's load is the share of a tile that it takes.
  std::vector<Vec3> middles;
  std::vector<double> loads;
  std::vector<double> texels;
  for (std::size_t f = 0; f < mesh.triangles.size(); ++f) {
    middles.push_back(centroid(corners_of(mesh.positions, mesh.triangles[f])));
    texels.push_back(repacker.texels_of(mesh, f));
    loads.push_back(repacker.copies(mesh.face_groups[f]) ? texels.back() / budget.texels() : 0);
  }
  const double even = 1 / static_cast<double>(budget.faces);
  // Where texels are the scarcer, they alone decide, and a leaf that has too many faces is cut
  // again.
  if (std::accumulate(loads.begin(), loads.end(), 0.0) <=
      even * static_cast<double>(loads.size())) {
    for (double& load : loads) load = load > 4 * even ? load : even;
  }
  std::vector<std::vector<Index>> leaves;
  if (!loads.empty())
    cut_into_leaves(all_indices(loads.size()), middles, loads, budget.faces, leaves);

  Finished_step result;
  for (const std::vector<Index>& faces : leaves) {
    const std::string name = Tile_tree::leaf_name(cell, result.tiles.size());
    Indexed_mesh own = sub_mesh(mesh, faces);
    files.write_shape(name, own);
    for (Vec3& p : own.positions) p = frame.stored(p);
    Tile_record& record = result.tiles.emplace_back(
        files.write_content(name, repacker.repack(std::move(own)), result.warnings));
    for (const Index f : faces) record.texels += texels[f];
  }
  sort_distinct(result.warnings);
  return result;
}

}  // namespace whittle::internal
