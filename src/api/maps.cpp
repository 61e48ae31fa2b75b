// SPDX-License-Identifier: GPL-3.0-or-later
#include "api/maps.h"

#include <fmt/format.h>

#include "fit/surface_maps.h"
#include "geometry/triangle_tree.h"
#include "mesh/attribute_table.h"
#include "mesh/validate.h"
#include "mesh/weld.h"
#include "scene/weld_scene.h"
#include "support/select.h"

namespace whittle::internal {
namespace {

Surface_maps maps_between(const Indexed_mesh& input, const Indexed_mesh& result,
                          const std::vector<Index>& source_face,
                          const std::optional<Length>& weld) {
  const double diagonal = weld ? bounding_box(input.positions, input.triangles).diagonal() : 0;
  const bool has_charts =
      std::any_of(input.attributes.begin(), input.attributes.end(),
                  [](const Attribute& a) { return a.kind != Attribute_kind::normal; });
  return map_surfaces({input.positions, input.triangles,
                       weld_vertices(input, weld_tolerance(1, weld, diagonal)).leader, has_charts},
                      {result.positions, result.triangles, weld_vertices(result, 0.0).leader},
                      source_face);
}

}  // namespace

Surface_maps maps_to(const Scene_data& scene, const std::vector<Restored_part>& restored,
                     const std::optional<Length>& weld) {
  if (scene.is_one_mesh() && !restored.empty())
    return maps_between(scene.parts[0].mesh, restored[0].mesh, restored[0].source_face, weld);
  std::vector<const Restored_part*> changed(scene.parts.size());
  for (const Restored_part& own : restored) changed[own.part] = &own;
  Part result{{}, {}};
  std::vector<Index> source_face;
  Index first_face = 0;
  for (std::size_t i = 0; i < scene.parts.size(); ++i) {
    const Part& part = scene.parts[i];
    const Part after{changed[i] != nullptr ? changed[i]->mesh : part.mesh, part.groups};
    for (std::size_t copy = 0; copy < part.placements.size(); ++copy) {
      append_part(result, after, part.placements[copy], part.pose(copy));
      for (Index f = 0; f < after.mesh.triangles.size(); ++f)
        source_face.push_back(first_face +
                              (changed[i] != nullptr ? changed[i]->source_face[f] : f));
      first_face += static_cast<Index>(part.mesh.triangles.size());
    }
  }
  return maps_between(Flat_scene(scene).mesh(), result.mesh, source_face, weld);
}

Surface_maps maps_to_mended(const Scene_data& scene, const Scene_data& mended,
                            const std::optional<Length>& weld) {
  std::vector<Restored_part> restored;
  for (std::size_t i = 0; i < scene.parts.size(); ++i) {
    const Indexed_mesh& before = scene.parts[i].mesh;
    const Indexed_mesh& after = mended.parts[i].mesh;
    if (before.triangles == after.triangles && before.positions == after.positions) continue;
    const Triangle_tree tree(before.positions, before.triangles);
    std::vector<Index>& sources = restored.emplace_back(Restored_part{i, after, {}}).source_face;
    for (const Triangle& t : after.triangles)
      sources.push_back(tree.closest(centroid(corners_of(after.positions, t))).face);
  }
  return maps_to(scene, restored, weld);
}

void check_field_size(const Surface_map& map, std::size_t values) {
  for (const Surface_point& point : map) {
    const Index last = *std::max_element(point.vertices.begin(), point.vertices.end());
    if (point.face != Surface_point::nowhere && last >= values)
      throw Input_error(fmt::format(
          "the field has {} values, but the map lies on vertex {}; is it the map of the other way?",
          values, last));
  }
}

}  // namespace whittle::internal

std::vector<whittle::Attribute> whittle::carry(const Surface_map& map,
                                               const std::vector<Attribute>& attributes) {
  using namespace internal;
  if (attributes.empty()) return {};
  const std::size_t rows =
      attributes[0].values.size() / std::max<std::size_t>(1, attributes[0].width);
  validate_attributes(attributes, rows);
  check_field_size(map, rows);
  const Attribute_table table(attributes, all_indices(rows));
  std::vector<Attribute> result = select_rows(attributes, {});
  std::vector<double> row;
  for (const Surface_point& point : map) {
    row.assign(table.width(), 0.0);
    if (point.face != Surface_point::nowhere)
      table.interpolate(point.vertices, point.barycentric, row.data());
    append_row(result, row.data());
  }
  return result;
}
