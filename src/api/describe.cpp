// SPDX-License-Identifier: GPL-3.0-or-later
#include "geometry/predicates.h"
#include "mesh/topology.h"
#include "mesh/weld.h"
#include "scene/scene_data.h"

namespace whittle {

Description describe(const Scene& scene) {
  using namespace internal;
  const Flat_scene flat(internal::data_of(scene));
  const Indexed_mesh& mesh = flat.mesh();
  Description description;
  description.faces = mesh.triangles.size();
  description.lines = mesh.lines.size();
  description.points = mesh.points.size();
  const Welding welding = weld_vertices(mesh, 0.0);
  std::vector<Triangle> triangles;
  for (const Triangle& t : mesh.triangles) {
    const Corners corners = corners_of(mesh.positions, t);
    description.area += area(corners);
    description.zero_area_faces += is_flat(corners) ? 1 : 0;
    if (!repeats_a_vertex(welding(t))) triangles.push_back(welding(t));
  }
  count_topology(triangles, mesh.positions.size(), description);
  if (const Box box = bounding_box(mesh.positions, mesh.triangles); !box.empty()) {
    description.low = box.low;
    description.high = box.high;
    description.diagonal = box.diagonal();
    description.volume = volume(mesh.positions, mesh.triangles, box.center());
  }
  for (const Attribute& attribute : mesh.attributes)
    description.attributes.push_back(attribute.name);
  for (const Attribute& attribute : mesh.face_attributes)
    description.attributes.push_back("face " + attribute.name);
  for (const Material& material : internal::data_of(scene).materials)
    description.materials.push_back(material.name);
  for (const Image_file& image : internal::data_of(scene).images)
    description.images.push_back(image.name);
  return description;
}

}  // namespace whittle
