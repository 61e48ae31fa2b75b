// SPDX-License-Identifier: GPL-3.0-or-later
#include "geometry/predicates.h"
#include "mesh/topology.h"
#include "mesh/weld.h"
#include "scene/drawn_scene.h"
#include "scene/solid_check.h"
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

void add_shapes(Description& description, const Part& layer) {
  // Instances that keep their angles have those of the stored mesh.
  const bool alike = std::all_of(layer.placements.begin(), layer.placements.end(),
                                 [](const Transform& t) { return t.keeps_angles(); });
  for (const Transform& map :
       alike ? std::vector{Transform::scaling(layer.largest_scale())} : layer.placements) {
    for (const Triangle& t : layer.mesh.triangles) {
      const Corners corners = map.corners(corners_of(layer.mesh.positions, t));
      const Vec3 angles = (1 / radians(1)) * angles_of(corners);
      const auto [least, most] = std::minmax({angles[0], angles[1], angles[2]});
      description.min_angle = std::min(description.min_angle, least);
      description.max_angle = std::max(description.max_angle, most);
      if (least < 20) description.faces_under_20_degrees += alike ? layer.placements.size() : 1;
      description.longest_edge = std::max(description.longest_edge, longest_side(corners));
    }
  }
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

std::optional<Solid_check> check_solids(const Scene& scene) { return check_solids(data_of(scene)); }

Description describe(const Scene& scene) {
  const Scene_data& data = data_of(scene);
  const Drawn_scene drawn(data);
  Description description;
  description.oriented_manifold = true;
  description.genus = 0;
  description.min_angle = data.faces() > 0 ? 60 : 0;
  description.meters_per_unit = data.meters_per_unit;
  const auto add_name = [&names = description.attributes](const std::string& name) {
    if (std::find(names.begin(), names.end(), name) == names.end()) names.push_back(name);
  };
  for (const Part* layer : drawn.layers()) {
    add_counts(description, counts_of(layer->mesh), layer->placements.size());
    add_shapes(description, *layer);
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
