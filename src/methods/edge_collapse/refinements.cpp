// SPDX-License-Identifier: GPL-3.0-or-later
#include "methods/edge_collapse/refinements.h"

#include <fmt/format.h>

#include "fit/angle_remeshing.h"
#include "fit/fit.h"
#include "fit/optimiser.h"
#include "fit/remeshing.h"
#include "geometry/self_intersections.h"
#include "methods/edge_collapse/scene_collapse.h"
#include "plan/memory_plan.h"
#include "support/progress.h"
#include "system/memory.h"

namespace whittle::internal {
namespace {

/// Of flipping, fitting and collapsing again under a bound. They end sooner, once one has taken no
/// more than this share of the faces.
constexpr int most_refits = 10;
constexpr double least_refit_gain = 0.004;
/// In the search for a position within the bound. Half as many leave 1% more faces.
constexpr int search_steps = 16;
/// Small meshes are fitted side by side, which keeps the threads busy on a scene of many.
constexpr std::size_t faces_fitted_at_once = 100000;
/// After remeshing, a face has about this share of the longest edge squared as its area.
constexpr double face_area_in_edges = 0.22;

class Refiner {
 public:
  Refiner(const Task& task, Collapsers& collapsers, Meshes meshes)
      : task_(task), meshes_(task.meshes), collapsers_(collapsers), relation_(meshes) {}

  /// Each returns its name.
  const char* run_stage(const stage::Fit& /*fit*/) const {
    std::size_t scene_faces = 0;
    for (const Collapser& collapser : collapsers_) scene_faces += collapser.mesh().faces.size();
    for (std::size_t first = 0, last = 0; first < meshes_.size(); first = last) {
      std::size_t faces = meshes_[last++].input->triangles.size();
      for (; relation_ == Meshes::independent && last < meshes_.size(); ++last) {
        faces += meshes_[last].input->triangles.size();
        if (faces > faces_fitted_at_once) break;
      }
      checkpoint(static_cast<double>(first) / static_cast<double>(meshes_.size()));
      if (last == first + 1) {
        fit_usually(collapsers_[first], *meshes_[first].input, scene_faces,
                    as_checkpoints(share_of_step(first, meshes_.size())));
        continue;
      }
      parallel_for(last - first, 1, [&](std::size_t i) {
        fit_usually(collapsers_[first + i], *meshes_[first + i].input, scene_faces, {});
      });
    }
    return "fit";
  }

  const char* run_stage(const stage::Optimise& /*optimise*/) const {
    for_each_mesh([](Collapser& collapser, const Reduction& mesh) {
      if (collapser.mesh().faces.size() < mesh.input->triangles.size())
        optimise(collapser, *mesh.input);
    });
    return "optimise";
  }

  const char* run_stage(const stage::Refit& /*refit*/) const {
    const Fit_budget budget{16, 8, 1, 1};
    std::deque<Correspondence> originals;
    for (std::size_t i = 0; i < meshes_.size(); ++i)
      originals.emplace_back(*meshes_[i].input,
                             budget.forward_per_face * collapsers_[i].mesh().faces.size() + 1,
                             collapsers_[i].rules().importance);
    for (int round = 0; round < most_refits; ++round) {
      const auto before = static_cast<double>(faces_of(collapsers_, meshes_));
      for (std::size_t i = 0; i < meshes_.size(); ++i) {
        Collapser& collapser = collapsers_[i];
        flip_to_better_diagonals(collapser, originals[i],
                                 originals[i].match(collapser.mesh(), budget.backward_per_face));
        fit_to_original(collapser, originals[i], budget, as_checkpoints(0));
        collapser.mesh().classify_vertices();
        collapser.search_positions(search_steps);
      }
      collapse_scene(task_, collapsers_, task_.goal.faces.value_or(0), as_checkpoints(0.3));
      if (static_cast<double>(faces_of(collapsers_, meshes_)) >= (1 - least_refit_gain) * before)
        break;
    }
    run_stage(stage::Fit{});
    return "refit";
  }

  const char* run_stage(const stage::Remesh& shape) const {
    const Must_keep& keep = task_.plan.keep;
    const auto faces = static_cast<double>(faces_of(collapsers_, meshes_));
    const std::size_t in_memory = faces_in_memory(shape);
    for_each_mesh([&](Collapser& collapser, const Reduction& mesh) {
      // Each mesh gets its share of the faces that the count has to spare.
      const double share = static_cast<double>(collapser.mesh().faces.size()) / faces;
      const auto in_count = static_cast<std::size_t>(
          share * static_cast<double>(task_.goal.faces.value_or(0)) * (1 + 1e-14));
      const double error = task_.goal.tolerances(keep, mesh).limit;
      const bool may_bend = keep.cad_faces && keep.constraints.feature_edges.empty() &&
                            !keep.constraints.feature_angle && mesh.input->piece_of_group.empty();
      const Shape_goal goal{radians(shape.min_angle.value_or(0)),
                            {(1 - 1e-6) * longest_edge(shape, mesh), mesh.sizes.get(), error},
                            error,
                            task_.goal.faces ? std::min(in_count, in_memory) : in_memory,
                            task_.goal.faces.has_value(),
                            may_bend ? error : 0};
      if (!remeshes_unwatched(collapser, mesh, goal)) remesh(collapser, goal);
    });
    return "remesh";
  }

 private:
  template <class Visit>
  void for_each_mesh(const Visit& visit) const {
    for (std::size_t i = 0; i < meshes_.size(); ++i)
      as_step(share_of_step(i, meshes_.size()), [&] { visit(collapsers_[i], meshes_[i]); });
  }

  /// Checking the result for intersections is far cheaper than checking every step, and they are
  /// rare. Returns false, and has changed nothing, if it has to be watched.
  bool remeshes_unwatched(Collapser& collapser, const Reduction& mesh,
                          const Shape_goal& goal) const {
    if (!mesh.touching_depth || !mesh.is_clean || relation_ != Meshes::independent) return false;
    const Collapser::Snapshot before = collapser.snapshot();
    collapser.guards().stop_watching_intersections();
    as_step(0.8, [&] { remesh(collapser, goal); });
    const bool is_clean =
        !intersects_itself(collapser.mesh().positions(), collapser.mesh().triangles());
    if (!is_clean) collapser.return_to(before);
    if (!is_clean || !std::holds_alternative<stage::Remesh>(task_.plan.refinements.back()))
      watch_from_start(collapser, mesh);
    return is_clean;
  }

  double longest_edge(const stage::Remesh& shape, const Reduction& mesh) const {
    return shape.max_edge ? task_.goal.local(*shape.max_edge, mesh).in_units(1) : infinity;
  }

  /// How many faces remeshing may make. It refuses an edge so short that it needs more.
  std::size_t faces_in_memory(const stage::Remesh& shape) const {
    double expected = 0;
    for (std::size_t i = 0; i < meshes_.size(); ++i) {
      if (meshes_[i].sizes) expected += meshes_[i].sizes->area_in_squares() / face_area_in_edges;
      for (Index f = 0; f < collapsers_[i].mesh().faces.size(); ++f)
        expected += area(collapsers_[i].mesh().corners(f)) /
                    (face_area_in_edges * square(longest_edge(shape, meshes_[i])));
    }
    const std::uint64_t memory = task_.plan.memory.value_or(usable_memory());
    const std::size_t faces = faces_in(meshes_);
    const std::uint64_t taken =
        Memory_plan(memory, task_.plan, {faces, 0.5, 0}, 0).bytes_for(faces);
    const double needed = static_cast<double>(taken) + expected * bytes_a_remeshed_face;
    if (expected > 0 && needed > static_cast<double>(memory))
      throw Option_error(fmt::format(
          "--max-edge makes about {:.0f} faces, which need {:.0f}M of memory, and there are {}M; "
          "allow longer edges, or raise --memory",
          expected, std::ceil(std::ldexp(needed, -20)), memory >> 20U));
    // Mending angles also leaves dead faces behind, about one for each that stays.
    return std::max<std::size_t>(
        {faces, static_cast<std::size_t>(1.1 * expected),
         (memory - std::min(memory, taken)) / (2 * bytes_a_remeshed_face)});
  }

  const Task& task_;
  std::vector<Reduction>& meshes_;
  Collapsers& collapsers_;
  Meshes relation_;
};

}  // namespace

void refine(const Task& task, Collapsers& collapsers, Meshes meshes) {
  const Refiner refiner(task, collapsers, meshes);
  const std::vector<stage::Refinement>& stages = task.plan.refinements;
  for (std::size_t i = 0; i < stages.size(); ++i) {
    // A fit is far quicker than any stage that follows it.
    const bool is_quick = i + 1 < stages.size() && std::holds_alternative<stage::Fit>(stages[i]);
    as_step(is_quick ? 0.1 : 0.95, [&] {
      const char* name =
          std::visit([&](const auto& own) { return refiner.run_stage(own); }, stages[i]);
      task.log.note(name, faces_of(collapsers, task.meshes));
    });
  }
  parallel_for(task.meshes.size(), 1,
               [&](std::size_t i) { take_result(collapsers[i], task.plan.keep, task.meshes[i]); });
}

double share_before_refinements(const Plan& plan) {
  if (plan.refinements.empty()) return 1;
  return plan.refinements.size() == 1 && plan.find<stage::Fit>() != nullptr ? 0.6 : 0.2;
}

}  // namespace whittle::internal
