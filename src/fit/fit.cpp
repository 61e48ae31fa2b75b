// SPDX-License-Identifier: GPL-3.0-or-later
#include "fit/fit.h"

#include "fit/attribute_fit.h"
#include "fit/height_fit.h"
#include "fit/position_fit.h"
#include "fit/vertex_steps.h"
#include "support/parallel.h"

namespace whittle::internal {
namespace {

/// A refused step is tried this often, each time this much shorter.
constexpr int attempts_per_move = 3;
constexpr double step_shrinking = 0.4;
constexpr std::size_t first_move_block = 4096;
constexpr std::size_t move_block_growth = 16;
constexpr std::size_t most_faces_fitted_twice = 50000;
/// With fewer of the original's faces to each of its own, a mesh is fitted better by heights.
constexpr std::size_t most_faces_under_heights = 8;

/// Where a vertex, whose star is the first in `work`, gets on the way to its goal.
std::optional<Vec3> plan_move_toward(const Collapser& collapser, Index v, const Vec3& goal,
                                     Workspace& work) {
  const Corner_table& mesh = collapser.mesh();
  double nearest = infinity;
  for (const Spoke& spoke : work.stars[0])
    nearest = std::min(nearest, squared_length(mesh.position(spoke.next) - mesh.position(v)));
  Vec3 step = goal - mesh.position(v);
  // A step at the level of rounding would only blur a corner that is exact.
  if (!(dot(step, step) > 1e-12 * nearest)) return std::nullopt;
  // A shorter step seldom passes the bound either, and each proof takes long.
  const int attempts = attempts_per_move - (collapser.guards().bounds_error() ? 1 : 0);
  std::optional<Vec3> position;
  for (int attempt = 0; attempt < attempts && !position; ++attempt) {
    position = collapser.plan_move(v, mesh.position(v) + step, work);
    step = step_shrinking * step;
  }
  return position == mesh.position(v) ? std::nullopt : position;
}

/// Small results are cheap to fit well; large ones are close to the original already.
Fit_budget usual_budget(const Collapser& collapser, std::size_t faces) {
  // A move that must be certified costs as much as a collapse.
  const bool bounded = collapser.guards().bounds_error();
  if (faces <= 5000) return {collapser.metric().columns().empty() ? 16U : 32U, 10, bounded ? 2 : 6};
  if (faces > most_faces_fitted_twice) return {5, 3, 1};
  // Its vertices hardly slide, which is what takes rounds.
  if (is_shaded(collapser.mesh())) return {8, 6, bounded ? 1 : 2};
  return {10, 4, bounded ? 1 : 3};
}

}  // namespace

void move_vertices(Collapser& collapser, const std::vector<Vec3>& goals) {
  const auto plan = [&](Index v, Workspace& work) {
    return plan_move_toward(collapser, v, goals[v], work);
  };
  const auto commit = [&](Index v, const Vec3& position, Workspace& work) {
    collapser.commit_move(v, position, work);
  };
  if (collapser.guards().needs_order()) return step_at_each_vertex(collapser, plan, commit);
  // As with collapses, a vertex whose neighbours are not all in its block waits for a larger one.
  const Corner_table& mesh = collapser.mesh();
  std::vector<std::uint8_t> done(goals.size());
  for (std::size_t size = first_move_block; size > 0;
       size = size < goals.size() ? size * move_block_growth : 0) {
    for_each_chunk(goals.size(), size, [&](std::size_t begin, std::size_t end) {
      Workspace work;
      const auto is_inside = [&](const Spoke& spoke) {
        return std::min(spoke.next, spoke.previous) >= begin &&
               std::max(spoke.next, spoke.previous) < end;
      };
      for (auto v = static_cast<Index>(begin); v < end; ++v) {
        if (done[v] != 0) continue;
        mesh.gather(v, work.stars[0]);
        if (!std::all_of(work.stars[0].begin(), work.stars[0].end(), is_inside)) continue;
        done[v] = 1;
        if (const std::optional<Vec3> position = plan(v, work)) commit(v, *position, work);
      }
    });
  }
}

void fit_to_original(Collapser& collapser, const Correspondence& original, const Fit_budget& budget,
                     const Progress_callback& progress) {
  Corner_table& mesh = collapser.mesh();
  double least_error = infinity;
  std::optional<Collapser::Snapshot> best;
  std::vector<Match> matches;
  // Attributes get one more round, so that they end up fitted to the final positions.
  const int rounds = budget.rounds + (mesh.has_wedges() ? 1 : 0);
  for (int round = 0; round < rounds; ++round) {
    if (progress) progress(static_cast<double>(round) / (budget.rounds + 1));
    if (round == 0) {
      matches = original.match(mesh, budget.backward_per_face);
    } else {
      original.rematch(mesh, matches);
    }
    if (matches.empty()) break;
    if (mesh.has_wedges()) fit_attributes(collapser, original, matches);
    const Position_fit fit(mesh, original, matches, collapser.metric().columns(), budget.emphasis);
    if (!(fit.error() < least_error)) {
      if (best) collapser.return_to(*best);
      break;
    }
    if (round == budget.rounds) break;
    least_error = fit.error();
    // Only a round that is judged afterwards can be taken back.
    if (round + 1 < rounds) best.emplace(collapser.snapshot());
    move_vertices(collapser, fit.solve(mesh, collapser.rules().weights));
  }
}

void fit_usually(Collapser& collapser, const Wedge_mesh& original, std::size_t scene_faces,
                 const Progress_callback& progress) {
  const Corner_table& mesh = collapser.mesh();
  const std::size_t faces = mesh.faces.size();
  if (faces == original.triangles.size() || faces == 0) return;
  if (mesh.has_wedges() || most_faces_under_heights * faces <= original.triangles.size()) {
    const Fit_budget budget = usual_budget(collapser, scene_faces);
    fit_to_original(
        collapser,
        Correspondence(original, budget.forward_per_face * faces, collapser.rules().importance),
        budget, progress);
    return;
  }
  const int rounds =
      collapser.guards().bounds_error() || scene_faces > most_faces_fitted_twice ? 1 : 2;
  for (int round = 0; round < rounds; ++round) {
    if (progress) progress(static_cast<double>(round) / rounds);
    move_vertices(collapser, goals_by_heights(mesh, original));
  }
}

}  // namespace whittle::internal
