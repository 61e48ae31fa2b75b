// SPDX-License-Identifier: GPL-3.0-or-later
#include "scene/prepared_scene.h"

#include <fmt/core.h>

#include <utility>

#include "geometry/triangle.h"
#include "mesh/normals.h"
#include "mesh/validate.h"
#include "whittle/error.h"

namespace whittle::internal {

namespace {

void check_range(const Constraints& constraints, std::size_t vertices) {
  for (const Index v : constraints.locked_vertices) {
    if (v >= vertices)
      throw Option_error(
          fmt::format("locked vertex {} is out of range, with {} vertices", v, vertices));
  }
}

/// The constraints of each part, by its own numbers.
std::vector<Constraints> constraints_of_parts(const Scene_data& scene, const Constraints& all) {
  std::vector<std::size_t> starts{0};
  for (const Part& part : scene.parts)
    starts.push_back(starts.back() + part.mesh.positions.size() * part.placements.size());
  check_range(all, starts.back());
  std::vector<Constraints> own(scene.parts.size(), {{}, all.lock_border});
  for (const Index v : all.locked_vertices) {
    const auto i = static_cast<std::size_t>(std::upper_bound(starts.begin(), starts.end(), v) -
                                            starts.begin() - 1);
    own[i].locked_vertices.push_back(
        static_cast<Index>((v - starts[i]) % scene.parts[i].mesh.positions.size()));
  }
  return own;
}

}  // namespace

Prepared_scene::Prepared_scene(const Scene_data& scene, const Preparation& preparation) {
  for (const Part& part : scene.parts) validate(part.mesh);
  box_ = scene.bounding_box();
  const std::vector<Constraints> constraints = constraints_of_parts(scene, preparation.constraints);
  for (std::size_t i = 0; i < scene.parts.size(); ++i) {
    const Part& part = scene.parts[i];
    if (part.placements.empty() || part.mesh.triangles.empty()) continue;
    Item& item = items_.emplace_back(
        Item{i, Prepared_mesh(part.mesh, weld_tolerance(part, preparation.weld, box_.diagonal())),
             part.placements[0]});
    item.prepared.constrain(constraints[i]);
    if (!preparation.exact) stretch(item, part);
    add_reduction(item, part.largest_scale(), part.placements.size());
  }
}

Prepared_scene::Prepared_scene(Wedge_mesh connected, const Preparation& preparation) {
  if (preparation.weld)
    throw Option_error("a Surface_mesh is not welded; its connectivity is taken as it is");
  validate_positions(connected.positions);
  validate_attributes(connected.attributes, 3 * connected.triangles.size());
  check_range(preparation.constraints, connected.positions.size());
  box_ = bounding_box(connected.positions, connected.triangles);
  Item& item = items_.emplace_back(Item{0, Prepared_mesh(std::move(connected))});
  item.prepared.constrain(preparation.constraints);
  if (!item.prepared.mesh().triangles.empty()) add_reduction(item, 1, 1);
}

void Prepared_scene::add_reduction(Item& item, double scale, std::size_t copies) {
  Repairs repairs = item.prepared.repairs();
  repairs.farthest_weld *= scale;
  repairs_.add(repairs);
  const double size = box_.longest_side() > 0 ? box_.longest_side() : 1;
  reductions_.push_back({&item.prepared.mesh(), size / scale, copies});
}

void Prepared_scene::stretch(Item& item, const Part& part) {
  const Transform& largest = *std::max_element(
      part.placements.begin(), part.placements.end(),
      [](const Transform& a, const Transform& b) { return a.stretch() < b.stretch(); });
  const double shrink = 1 / part.largest_scale();
  const Transform map{
      {shrink * largest.axes[0], shrink * largest.axes[1], shrink * largest.axes[2]}, {}};
  const double volume = std::abs(map.determinant());
  // Near 1 it only turns the mesh; near 0 it flattens it beyond undoing.
  if (volume > 0.999 || volume < 1e-9) return;
  Wedge_mesh& mesh = item.prepared.mesh();
  item.stretch = map;
  item.unstretched = mesh.positions;
  item.position_type = std::exchange(mesh.position_type, Scalar_type::float64);
  for (Position& p : mesh.positions) p = map.direction(p);
}

void Prepared_scene::unstretch(const Item& item, Reduced_mesh& output) {
  for (std::size_t v = 0; v < output.mesh.positions.size(); ++v) {
    Position& p = output.mesh.positions[v];
    const Index source = output.source_vertex[v];
    p = source != no_index && p == item.prepared.mesh().positions[source]
            ? item.unstretched[source]
            : item.stretch->undo_direction(p);
    if (item.position_type == Scalar_type::float32) p = rounded_to_float(p);
  }
}

void Prepared_scene::restore(Scene_data& scene) {
  std::vector<Indexed_mesh> meshes;
  for (std::size_t i = 0; i < items_.size(); ++i) {
    Reduced_mesh& output = reductions_[i].output;
    if (items_[i].stretch) unstretch(items_[i], output);
    meshes.push_back(items_[i].prepared.restore(std::move(output)));
  }
  for (std::size_t i = 0; i < items_.size(); ++i)
    scene.parts[items_[i].part].mesh = std::move(meshes[i]);
}

void Prepared_scene::restore(std::optional<Reduced_mesh>& connected) {
  if (reductions_.empty()) return;
  connected = std::move(reductions_[0].output);
  fill_facet_normals(connected->mesh);
}

}  // namespace whittle::internal
