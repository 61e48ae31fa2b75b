// SPDX-License-Identifier: GPL-3.0-or-later
#include "pipeline/maps.h"

#include <fmt/format.h>

#include <map>

#include "fit/surface_maps.h"
#include "geometry/triangle_tree.h"
#include "mesh/attribute_table.h"
#include "mesh/validate.h"
#include "mesh/weld.h"
#include "scene/weld_scene.h"
#include "support/select.h"

namespace whittle::internal {
namespace {

Corners from_least_corner(Corners corners) {
  std::rotate(corners.begin(), std::min_element(corners.begin(), corners.end()), corners.end());
  return corners;
}

/// Gives each face of `mesh` that has no face of `other` yet the nearest one.
void fill_by_nearest(std::vector<Index>& faces, const Indexed_mesh& mesh,
                     const Indexed_mesh& other) {
  if (std::count(faces.begin(), faces.end(), no_index) == 0) return;
  const Triangle_tree tree(other.positions, other.triangles);
  for (std::size_t f = 0; f < faces.size(); ++f) {
    if (faces[f] == no_index)
      faces[f] = tree.closest(centroid(corners_of(mesh.positions, mesh.triangles[f]))).face;
  }
}

}  // namespace

std::vector<Index> matching_faces(const Scene_data& scene, const Scene_data& other) {
  const Flat_scene flat(scene);
  const Flat_scene other_flat(other);
  const Indexed_mesh& mesh = flat.mesh();
  const Indexed_mesh& known = other_flat.mesh();
  if (mesh.triangles == known.triangles && mesh.positions == known.positions)
    return all_indices(mesh.triangles.size());
  std::map<Corners, Index> face_at;
  for (Index f = 0; f < known.triangles.size(); ++f)
    face_at.try_emplace(from_least_corner(corners_of(known.positions, known.triangles[f])), f);
  std::vector<Index> faces;
  faces.reserve(mesh.triangles.size());
  for (const Triangle& t : mesh.triangles) {
    const auto found = face_at.find(from_least_corner(corners_of(mesh.positions, t)));
    faces.push_back(found == face_at.end() ? no_index : found->second);
  }
  fill_by_nearest(faces, mesh, known);
  return faces;
}

Surface_maps maps_between(const Scene_data& input, const Scene_data& result,
                          const std::vector<Index>& source_faces,
                          const std::optional<Length>& weld) {
  const Flat_scene flat_input(input);
  const Flat_scene flat_result(result);
  const Indexed_mesh& from = flat_input.mesh();
  const Indexed_mesh& to = flat_result.mesh();
  const double diagonal = weld ? bounding_box(from.positions, from.triangles).diagonal() : 0;
  // A bake's charts have nothing to do with the input's.
  const bool has_charts =
      !result.retextured &&
      std::any_of(from.attributes.begin(), from.attributes.end(),
                  [](const Attribute& a) { return a.kind != Attribute_kind::normal; });
  return map_surfaces({from.positions, from.triangles,
                       weld_vertices(from, weld_tolerance(1, weld, diagonal)).leader, has_charts},
                      {to.positions, to.triangles, weld_vertices(to, 0.0).leader}, source_faces);
}

Surface_maps maps_between_results(const Scene_data& first, const Surface_maps& of_first,
                                  const Scene_data& second, const Surface_maps& of_second) {
  const Flat_scene flat(second);
  // The way through the input keeps a face on its own side of a thin wall.
  std::vector<Index> sources;
  for (const Triangle& t : flat.mesh().triangles) {
    const Surface_point& on_input = of_second.result_on_input[t[0]];
    sources.push_back(of_first.input_on_result[on_input.vertices[0]].face);
  }
  fill_by_nearest(sources, flat.mesh(), Flat_scene(first).mesh());
  return maps_between(first, second, sources, std::nullopt);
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
