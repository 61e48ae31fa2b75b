// SPDX-License-Identifier: GPL-3.0-or-later
#include "tiles/tile_collapse.h"

#include "collapse/parallel_scheduler.h"
#include "methods/task.h"
#include "scene/prepared_scene.h"

namespace whittle::internal {
namespace {

std::size_t share_of(std::size_t faces, double share) {
  return static_cast<std::size_t>(share * static_cast<double>(faces));
}

}  // namespace

Soup Tile_collapse::probe(const Soup& tile, std::size_t faces) const {
  if (layout.faces(tile) <= faces) return tile;
  const Vec3 center = layout.position(layout.face(tile, layout.faces(tile) / 2), 0);
  std::vector<std::pair<double, std::size_t>> by_distance;
  by_distance.reserve(layout.faces(tile));
  for (std::size_t f = 0; f < layout.faces(tile); ++f)
    by_distance.emplace_back(length(layout.position(layout.face(tile, f), 0) - center), f);
  std::nth_element(by_distance.begin(), by_distance.begin() + static_cast<std::ptrdiff_t>(faces),
                   by_distance.end());
  Soup soup;
  for (std::size_t i = 0; i < faces; ++i) soup += layout.face(tile, by_distance[i].second);
  return soup;
}

float Tile_collapse::cost_level(const std::vector<Soup>& probes, double share) const {
  // The ragged outline of a probe is no part of the model.
  const stage::Collapse& collapse = *plan.find<stage::Collapse>();
  Collapse_rules rules = collapse.rules;
  rules.weights.border = 1e-6;
  Collapsers collapsers;
  std::vector<Scheduled_mesh> meshes;
  for (const Soup& soup : probes) {
    const Indexed_mesh mesh = indexed(layout, soup).mesh;
    const Prepared_mesh prepared(mesh, {0.0});
    if (!prepared.mesh().triangles.empty())
      meshes.push_back({&collapsers.emplace_back(prepared.mesh(), rules, model_size)});
  }
  Parallel_scheduler scheduler(meshes, {collapse.effort});
  scheduler.run(share_of(scheduler.faces(), share), {});
  return scheduler.cost_level();
}

Finished_tile Tile_collapse::run(Soup soup, const Tiling& tiling, std::size_t tile,
                                 const Limits& limits) const {
  if (soup.empty()) return {};
  Tagged_mesh tagged = indexed(layout, soup);
  Scene_data scene{{Part{std::move(tagged.mesh), model.parts[0].groups}}, model.materials};
  scene.has_drawn_winding = model.has_drawn_winding;
  const Indexed_mesh& input = scene.parts[0].mesh;
  std::vector<bool> inside(tagged.tags.size());
  for (Index v = 0; v < inside.size(); ++v) inside[v] = tiling.tile_of(input.positions[v]) == tile;
  const auto straddles = [&](std::size_t f) {
    const Triangle& t = input.triangles[f];
    return !inside[t[0]] || !inside[t[1]] || !inside[t[2]];
  };
  Finished_tile result;
  Plan own = plan_of_tiles(plan);
  if (limits.error) own.keep.error = Length::units(*limits.error);
  for (std::size_t f = 0; f < input.triangles.size(); ++f) {
    if (!straddles(f)) continue;
    for (const Index v : input.triangles[f]) own.keep.constraints.locked_vertices.push_back(v);
    if (inside[input.triangles[f][0]]) result.soup += layout.face(soup, f);
  }
  Soup().swap(soup);
  Prepared_scene whole(scene, own.repair.weld, own.keep);
  result.findings.repairs = whole.repairs();
  if (faces_in(whole.reductions()) == 0) return result;

  const Prepared_mesh& prepared = whole.mesh(0);
  // Weights and costs go by the size of the whole model.
  const Goal goal{share_of(faces_in(whole.reductions()), limits.least_share),
                  Box{{}, {model_size, model_size, model_size}}, 0, limits.level};
  if (own.keep.large_planes) whole.keep_planes(goal.faces, own.keep.error);
  Reduction& mesh = whole.reductions()[0];
  mesh.model_size = model_size;
  whole.find_intersections(own.keep.intersections);
  // The tile sees every face that passes through it. Its own new faces stay inside it, where those
  // of no other tile can meet them.
  if (mesh.touching_depth) whole.confine(tiling.walls_of(tile, 1e-9 * model_size));
  Stage_log log;
  run_method({whole.reductions(), goal, own, log});
  result.findings.bound = mesh.bound.value_or(0);
  const Held_likeness held = mesh.held.value_or(Held_likeness{});
  for (const Held_likeness::Gap& gap : held.gaps)
    result.findings.bound = std::max(result.findings.bound, gap.length);

  std::vector<Vertex_tag> tags(prepared.mesh().positions.size());
  for (Index v = 0; v < tagged.tags.size(); ++v) {
    if (prepared.vertex_of(v) != no_index) tags[prepared.vertex_of(v)] = tagged.tags[v];
  }
  const Reduced_mesh& reduced = mesh.output;
  const Indexed_mesh output = prepared.restore(reduced);
  for (std::size_t f = 0; f < output.triangles.size(); ++f) {
    if (straddles(prepared.input_face(reduced.source_face[f]))) continue;
    const auto tag = [&](std::size_t k) {
      return tags[reduced.source_vertex[reduced.mesh.triangles[f][k]]];
    };
    layout.append_face(output, f, {tag(0), tag(1), tag(2)}, result.soup);
  }
  return result;
}

}  // namespace whittle::internal
