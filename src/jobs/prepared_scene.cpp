// SPDX-License-Identifier: GPL-3.0-or-later
#include "jobs/prepared_scene.h"

#include <fmt/core.h>

#include "mesh/borders.h"
#include "whittle/error.h"

namespace whittle::internal {

Prepared_scene::Prepared_scene(const Scene_data& scene, const std::optional<Length>& weld,
                               bool exact)
    : box_(scene.bounding_box()) {
  for (std::size_t i = 0; i < scene.parts.size(); ++i) {
    const Part& part = scene.parts[i];
    if (part.placements.empty() || part.mesh.triangles.empty()) continue;
    Item& item = items_.emplace_back(
        Item{i, Prepared_mesh(part.mesh, weld_tolerance(part, weld, box_.diagonal()))});
    Repairs repairs = item.prepared.repairs();
    repairs.farthest_weld *= part.largest_scale();
    repairs_.add(repairs);
    if (!exact) stretch(item, part);
    const double size = box_.longest_side() > 0 ? box_.longest_side() : 1;
    reductions_.push_back(
        {&item.prepared.mesh(), size / part.largest_scale(), part.placements.size()});
  }
}

void Prepared_scene::lock(const Scene_data& scene, const Collapse_options& options) {
  for (Item& item : items_) {
    if (options.lock_border) lock_border(item.prepared.mesh());
  }
  std::vector<Index> vertices = options.locked_vertices;
  std::sort(vertices.begin(), vertices.end());
  auto next = vertices.begin();
  auto item = items_.begin();
  std::size_t first = 0;
  for (std::size_t i = 0; i < scene.parts.size(); ++i) {
    const std::size_t size = scene.parts[i].mesh.positions.size();
    const std::size_t end = first + size * scene.parts[i].placements.size();
    const bool prepared = item != items_.end() && item->part == i;
    for (; next != vertices.end() && *next < end; ++next) {
      if (prepared) item->prepared.lock(static_cast<Index>((*next - first) % size));
    }
    if (prepared) ++item;
    first = end;
  }
  if (next != vertices.end())
    throw Option_error(
        fmt::format("locked vertex {} is out of range, with {} vertices", *next, first));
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
  mesh.position_type = Scalar_type::float64;
  for (Position& p : mesh.positions) p = map.direction(p);
}

void Prepared_scene::unstretch(const Item& item, Scalar_type type, Reduced_mesh& output) {
  for (std::size_t v = 0; v < output.mesh.positions.size(); ++v) {
    Position& p = output.mesh.positions[v];
    const Index source = output.source_vertex[v];
    p = source != no_index && p == item.prepared.mesh().positions[source]
            ? item.unstretched[source]
            : item.stretch->undo_direction(p);
    if (type == Scalar_type::float32) p = rounded_to_float(p);
  }
}

void Prepared_scene::restore(Scene_data& scene) {
  std::vector<Indexed_mesh> meshes;
  for (std::size_t i = 0; i < items_.size(); ++i) {
    Reduced_mesh& output = reductions_[i].output;
    if (items_[i].stretch)
      unstretch(items_[i], scene.parts[items_[i].part].mesh.position_type, output);
    meshes.push_back(items_[i].prepared.restore(std::move(output)));
  }
  for (std::size_t i = 0; i < items_.size(); ++i)
    scene.parts[items_[i].part].mesh = std::move(meshes[i]);
}

}  // namespace whittle::internal
