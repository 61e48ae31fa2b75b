// SPDX-License-Identifier: GPL-3.0-or-later
#include "tiles/tile_collapse.h"

#include <deque>

#include "collapse/parallel_scheduler.h"
#include "methods/table.h"

namespace whittle::internal {
namespace {

Tagged_mesh indexed(const Soup_layout& layout, const Soup& soup) {
  Soup_indexer indexer(layout, layout.faces(soup));
  indexer.add(soup);
  return std::move(indexer).finish();
}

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
  Collapse_rules rules = collapse_rules(options);
  rules.weights.border = 1e-6;
  std::deque<Collapser> collapsers;
  std::vector<Scheduled_mesh> meshes;
  for (const Soup& soup : probes) {
    const Indexed_mesh mesh = indexed(layout, soup).mesh;
    const Prepared_mesh prepared(mesh, {0.0});
    if (!prepared.mesh().triangles.empty())
      meshes.push_back(
          {&collapsers.emplace_back(prepared.mesh(), rules, model_size), model_size, 1});
  }
  Parallel_scheduler scheduler(meshes, options.effort);
  scheduler.run(share_of(scheduler.faces(), share), {});
  return scheduler.cost_level();
}

Finished_tile Tile_collapse::run(Soup soup, const Tiling& tiling, std::size_t tile, float level,
                                 double least_share) const {
  if (soup.empty()) return {};
  const Tagged_mesh input = indexed(layout, soup);
  Prepared_mesh prepared(input.mesh, {0.0});
  Finished_tile result{{}, prepared.repairs()};
  std::vector<bool> inside(input.tags.size());
  for (Index v = 0; v < inside.size(); ++v)
    inside[v] = tiling.tile_of(input.mesh.positions[v]) == tile;
  const auto straddles = [&](std::size_t f) {
    const Triangle& t = input.mesh.triangles[f];
    return !inside[t[0]] || !inside[t[1]] || !inside[t[2]];
  };
  Constraints constraints{{}, options.lock_border};
  for (std::size_t f = 0; f < input.mesh.triangles.size(); ++f) {
    if (!straddles(f)) continue;
    for (const Index v : input.mesh.triangles[f]) constraints.locked_vertices.push_back(v);
    if (inside[input.mesh.triangles[f][0]]) result.soup += layout.face(soup, f);
  }
  Soup().swap(soup);
  prepared.constrain(std::move(constraints));
  if (prepared.mesh().triangles.empty()) return result;

  Collapser collapser(prepared.mesh(), collapse_rules(options), model_size);
  Parallel_scheduler scheduler({{&collapser, model_size, 1}}, options.effort);
  scheduler.limit_cost(level);
  scheduler.run(share_of(scheduler.faces(), least_share), {});
  scheduler.compact();

  std::vector<Vertex_tag> tags(prepared.mesh().positions.size());
  for (Index v = 0; v < input.tags.size(); ++v) {
    if (prepared.vertex_of(v) != no_index) tags[prepared.vertex_of(v)] = input.tags[v];
  }
  const Reduced_mesh reduced = collapser.mesh().extract();
  const Indexed_mesh output = prepared.restore(reduced);
  for (std::size_t f = 0; f < output.triangles.size(); ++f) {
    if (straddles(prepared.input_face(reduced.source_face[f]))) continue;
    for (std::size_t k = 0; k < 3; ++k)
      layout.append_corner(output, output.triangles[f][k],
                           tags[reduced.source_vertex[reduced.mesh.triangles[f][k]]], result.soup);
  }
  return result;
}

}  // namespace whittle::internal
