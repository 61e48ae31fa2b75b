// SPDX-License-Identifier: GPL-3.0-or-later
#include "geometry/predicates.h"
#include "mesh/topology.h"
#include "mesh/weld.h"
#include "scene/drawn_scene.h"
#include "whittle/measure.h"

namespace whittle {

using namespace internal;

namespace {

Description counts_of(const Indexed_mesh& mesh) {
  Description counts;
  counts.faces = mesh.triangles.size();
  counts.lines = mesh.lines.size();
  counts.points = mesh.points.size();
  const Welding welding = weld_vertices(mesh, 0.0);
  std::vector<Triangle> triangles;
  for (const Triangle& t : mesh.triangles) {
    counts.zero_area_faces += is_flat(corners_of(mesh.positions, t)) ? 1 : 0;
    if (!repeats_a_vertex(welding(t))) triangles.push_back(welding(t));
  }
  count_topology(triangles, mesh.positions.size(), counts);
  return counts;
}

void add_counts(Description& sum, const Description& own, std::size_t copies) {
  for (const auto count :
       {&Description::vertices, &Description::faces, &Description::lines, &Description::points,
        &Description::components, &Description::border_edges, &Description::border_loops,
        &Description::non_manifold_edges, &Description::non_manifold_vertices,
        &Description::zero_area_faces})
    sum.*count += copies * own.*count;
  sum.euler_characteristic += static_cast<long long>(copies) * own.euler_characteristic;
  sum.oriented_manifold &= own.oriented_manifold;
  sum.genus =
      sum.genus && own.genus ? std::optional(*sum.genus + copies * *own.genus) : std::nullopt;
}

}  // namespace

Description describe(const Scene& scene) {
  const Scene_data& data = data_of(scene);
  const Drawn_scene drawn(data);
  Description description;
  description.oriented_manifold = true;
  description.genus = 0;
  const auto add_name = [&names = description.attributes](const std::string& name) {
    if (std::find(names.begin(), names.end(), name) == names.end()) names.push_back(name);
  };
  for (const Part* layer : drawn.layers()) {
    add_counts(description, counts_of(layer->mesh), layer->placements.size());
    for (const Attribute& attribute : layer->mesh.attributes) add_name(attribute.name);
    for (const Attribute& attribute : layer->mesh.face_attributes)
      add_name("face " + attribute.name);
  }
  if (const Box box = data.bounding_box(); !box.empty()) {
    description.low = box.low;
    description.high = box.high;
    description.diagonal = box.diagonal();
    description.area = drawn.area();
    description.volume = drawn.volume(box.center());
  }
  for (const Material& material : data.materials) description.materials.push_back(material.name);
  for (const Image_file& image : data.images) description.images.push_back(image.name);
  return description;
}

}  // namespace whittle
