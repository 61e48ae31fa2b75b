// SPDX-License-Identifier: GPL-3.0-or-later
#include "collapse/fit.h"

#include "collapse/attribute_fit.h"
#include "collapse/position_fit.h"
#include "collapse/validity.h"

namespace whittle::internal {
namespace {

struct Budget {
  std::size_t forward_per_face;
  std::size_t backward_per_face;
  int rounds;
};

/// Small results are cheap to fit well; large ones are close to the original already.
Budget budget_for(std::size_t faces, bool has_attributes) {
  if (faces <= 5000) return {has_attributes ? 32U : 16U, 10, 6};
  if (faces <= 50000) return {10, 4, 3};
  return {5, 3, 1};
}

/// Takes each vertex as far toward its goal as is valid.
void move_vertices(Collapse_mesh& mesh, const std::vector<Vec3>& goals) {
  Workspace work;
  for (Index v = 0; v < goals.size(); ++v) {
    mesh.gather(v, work.stars[0]);
    double nearest = infinity;
    for (const Spoke& spoke : work.stars[0])
      nearest = std::min(nearest, squared_length(mesh.position(spoke.next) - mesh.position(v)));
    Vec3 step = goals[v] - mesh.position(v);
    // A step at the level of rounding would only blur a corner that is exact.
    if (!(dot(step, step) > 1e-12 * nearest)) continue;
    for (int attempt = 0; attempt < 3; ++attempt, step = 0.4 * step) {
      const Vec3 position = mesh.representable(mesh.position(v) + step);
      if (keeps_shape(mesh, v, v, position, Strictness::cautious, work)) {
        mesh.vertices[v].position = position;
        break;
      }
    }
  }
}

}  // namespace

bool fit_to_original(Collapse_mesh& mesh, const Wedge_mesh& original,
                     const std::vector<Weighted_column>& columns, const Weights& weights,
                     const Progress_callback& progress) {
  const Budget budget = budget_for(mesh.faces.size(), !columns.empty());
  const Correspondence correspondence(original, budget.forward_per_face * mesh.faces.size());
  double least_error = infinity;
  Large_vector<Collapse_mesh::Vertex> best_vertices;
  Attribute_table best_attributes;
  // Attributes get one more round, so that they end up fitted to the final positions.
  for (int round = 0; round < budget.rounds + (mesh.has_wedges() ? 1 : 0); ++round) {
    if (progress && !progress(static_cast<double>(round) / (budget.rounds + 1))) return false;
    const std::vector<Match> matches = correspondence.match(mesh, budget.backward_per_face);
    if (matches.empty()) break;
    if (mesh.has_wedges()) fit_attributes(mesh, correspondence, matches);
    const Position_fit fit(mesh, correspondence, matches, columns);
    if (!(fit.error() < least_error)) {
      if (round == 0) break;
      mesh.vertices = std::move(best_vertices);
      mesh.attributes = std::move(best_attributes);
      break;
    }
    if (round == budget.rounds) break;
    least_error = fit.error();
    best_vertices = mesh.vertices;
    best_attributes = mesh.attributes;
    move_vertices(mesh, fit.solve(mesh, weights));
  }
  return true;
}

}  // namespace whittle::internal
