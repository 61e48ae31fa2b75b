// SPDX-License-Identifier: GPL-3.0-or-later
#include "collapse/subset_collapse.h"

#include "collapse/parallel_scheduler.h"
#include "mesh/reduced_mesh.h"

namespace whittle::internal {
namespace {

Collapser subset_collapser(const Wedge_mesh& mesh) {
  Collapse_rules rules{Attribute_metric::ignored, {}, false, false};
  rules.keeps_vertices = true;
  return {mesh, rules, model_size_of(mesh)};
}

void take_result(Collapser& collapser, Reduced_mesh& reduced) {
  collapser.compact();
  Reduced_mesh result = collapser.mesh().extract();
  trace_sources(result, reduced);
  reduced = std::move(result);
}

}  // namespace

void collapse_to_subset(Reduced_mesh& reduced, std::size_t target) {
  if (reduced.mesh.triangles.size() <= target) return;
  Collapser collapser = subset_collapser(reduced.mesh);
  collapse_in_passes(collapser, target, {});
  take_result(collapser, reduced);
}

void collapse_short_edges(Reduced_mesh& reduced, const std::vector<std::array<Index, 2>>& edges,
                          double tolerance) {
  if (edges.empty()) return;
  Collapser collapser = subset_collapser(reduced.mesh);
  const Corner_table& mesh = collapser.mesh();
  std::vector<Index> number(mesh.vertices.size());
  for (Index v = 0; v < number.size(); ++v) number[mesh.vertex_name[v]] = v;
  Workspace work;
  for (const auto& edge : edges) {
    const Index a = number[edge[0]];
    const Index b = number[edge[1]];
    if (!mesh.vertices[a].alive() || !mesh.vertices[b].alive()) continue;
    collapser.gather(a, b, work);
    const std::optional<Collapse_plan> plan =
        collapser.plan(a, b, std::numeric_limits<double>::max(), work);
    if (!plan) continue;
    const std::size_t moved = plan->kept == a ? 1 : 0;
    const Vec3 step = plan->position - mesh.position(moved == 0 ? a : b);
    const bool leaves_border = mesh.vertices[moved == 0 ? a : b].irregular && step != Vec3{};
    const auto stays_near = [&](const Spoke& spoke) {
      return std::abs(dot(step, normalized(area_normal(mesh.corners(face_of(spoke.corner)))))) <=
             tolerance;
    };
    if (!leaves_border &&
        std::all_of(work.stars[moved].begin(), work.stars[moved].end(), stays_near))
      collapser.commit(*plan, work);
  }
  take_result(collapser, reduced);
}

}  // namespace whittle::internal
