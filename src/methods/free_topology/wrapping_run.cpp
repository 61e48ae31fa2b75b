// SPDX-License-Identifier: GPL-3.0-or-later
#include "certify/nearness.h"
#include "collapse/parallel_scheduler.h"
#include "fit/inflation.h"
#include "fit/view_fit.h"
#include "geometry/self_intersections.h"
#include "methods/free_topology/attribute_transfer.h"
#include "methods/free_topology/free_topology.h"
#include "methods/free_topology/wrap.h"
#include "support/progress.h"

namespace whittle::internal {
namespace {

/// Sizes follow the edge that an even mesh of the budget would have. The first closing has this
/// share of it, and each further one the next many times more.
constexpr double first_closing = 0.18;
constexpr double closing_growth = 2.2;
constexpr double cells_per_edge = 12;
/// Closing takes time by the cells of its radius: on foliage, ten times as long without this limit.
constexpr double most_cells_per_radius = 8;
/// Along the diagonal of the model. They bound the memory, and the time of a hull's exact guard.
constexpr double most_cells = 224;
constexpr double most_hull_cells = 160;
constexpr int most_hull_inflations = 8;
/// Under a bound, these shares of it go to the closing, to a cell, and to the collapses.
constexpr double bounded_closing = 0.35;
constexpr double bounded_cell = 0.25;
constexpr double bounded_collapses = 0.45;

/// Wraps, collapsed to the budget.
struct Proxy {
  /// For each collapser.
  std::vector<std::size_t> meshes;
  Collapsers collapsers;
  /// Its faces, unless they are within the budget, and its visible error.
  std::pair<std::size_t, double> score{std::numeric_limits<std::size_t>::max(), infinity};
};

class Wrapping_run {
 public:
  Wrapping_run(const Task& task, const Appearance& original)
      : task_(task),
        original_(original),
        stage_(*task.plan.find<stage::Free_topology>()),
        encloses_(task.plan.keep.solid),
        guarded_(task.plan.keep.forbids_intersections()),
        target_(task.goal.faces.value_or(0)),
        diagonal_(task.goal.box.diagonal()) {
    assert(guarded_ || !encloses_);
    for (const Reduction& mesh : task.meshes) {
      if (encloses_) solids_.emplace_back(*mesh.input, task.goal.rounding_margin(mesh));
    }
    if (const std::optional<Length>& error = task.plan.keep.error) {
      error_ = error->in_units(diagonal_) - task.goal.used_error;
      edge_ = cells_per_edge * bounded_cell * *error_;
    } else {
      edge_ = std::clamp(std::sqrt(2.3 * original.outer_area() / static_cast<double>(target_)),
                         diagonal_ / most_cells, diagonal_);
    }
  }

  Outcome run() {
    Outcome outcome;
    if (error_) {
      const Proxy proxy = collapsed(wraps(bounded_closing * *error_));
      outcome.visible_error = proxy.score.second;
      give_outputs(proxy);
      if (holds_all(proxy)) prove_bounds();
    } else {
      Proxy best = best_proxy();
      const Proxy unfitted = best;
      outcome.visible_error = fit_to_views(placed(best), original_, stage_.last_fit_rounds);
      give_outputs(holds_all(best) ? best : unfitted);
    }
    task_.log.note("wrap", faces_out(task_.meshes));
    outcome.kept_charts_apart = true;
    if (!error_) outcome.obstacle = "each part that moves by itself needs a surface of its own";
    return outcome;
  }

 private:
  Proxy best_proxy() {
    Proxy best;
    for (double radius = first_closing * edge_; radius < 2 * diagonal_; radius *= closing_growth) {
      Proxy own = collapsed(wraps(radius));
      if (own.score < best.score) {
        std::swap(best, own);
      } else if (best.score.first <= target_) {
        break;
      }
    }
    if (encloses_) {
      if (Proxy own = collapsed(boxes()); own.score < best.score) best = std::move(own);
    }
    return best;
  }

  void give_outputs(const Proxy& result) const {
    for (Reduction& mesh : task_.meshes) mesh.output = with_faces(unreduced(*mesh.input), {});
    for (std::size_t i = 0; i < result.meshes.size(); ++i) {
      Reduction& mesh = task_.meshes[result.meshes[i]];
      mesh.output = with_attributes_of(*mesh.input, result.collapsers[i].mesh().extract().mesh);
    }
  }

  void prove_bounds() const {
    for (Reduction& mesh : task_.meshes) {
      const Nearness input(mesh.input->positions, mesh.input->triangles);
      const Tolerances tolerances = task_.goal.tolerances(task_.plan.keep, mesh);
      const Wedge_mesh& result = mesh.output.mesh;
      double bound = 0;
      const bool is_near =
          std::all_of(result.triangles.begin(), result.triangles.end(), [&](const Triangle& t) {
            const Nearness::Verdict verdict =
                input.check({corners_of(result.positions, t)}, tolerances, no_index, 20000);
            bound = std::max(bound, verdict.distance);
            return verdict.near;
          });
      if (!is_near) return;
      mesh.bound = bound;
    }
  }

  double local(double length, const Reduction& mesh) const {
    return length / task_.goal.scale_of(mesh);
  }

  std::vector<Wedge_mesh> wraps(double radius) const {
    const double cell = std::max({radius / most_cells_per_radius, edge_ / cells_per_edge,
                                  diagonal_ / (encloses_ ? most_hull_cells : most_cells)});
    std::vector<Wedge_mesh> surfaces;
    for (const Reduction& mesh : task_.meshes) {
      checkpoint_closer(0.02);
      // A placement that flattens a mesh would make its own grid far too fine.
      const double finest =
          bounding_box(mesh.input->positions, mesh.input->triangles).diagonal() / most_cells;
      surfaces.push_back(
          wrap(mesh, {std::max(local(cell, mesh), finest), local(radius, mesh), encloses_}));
    }
    return surfaces;
  }

  std::vector<Wedge_mesh> boxes() const {
    std::vector<Wedge_mesh> surfaces;
    surfaces.reserve(task_.meshes.size());
    for (const Reduction& mesh : task_.meshes)
      surfaces.push_back(
          box_around(*mesh.input, local(1e-3 * diagonal_ + 4 * task_.goal.used_error, mesh)));
    return surfaces;
  }

  /// The first collapses need no guard, if a check afterwards finds nothing wrong.
  Wedge_mesh thinned(Wedge_mesh surface, std::size_t mesh) const {
    const std::size_t faces =
        std::max(surface.triangles.size() / (guarded_ || error_ ? 12 : 1000), 4 * target_);
    if (faces >= surface.triangles.size()) return surface;
    Collapser collapser(surface, {}, task_.meshes[mesh].model_size);
    collapse_in_passes(collapser, faces, {Effort::fast}, as_checkpoints(0.01));
    Wedge_mesh result = collapser.mesh().extract().mesh;
    const auto is_clear = [&](const Triangle& t) {
      return solids_[mesh].is_clear(corners_of(result.positions, t));
    };
    const bool is_sound =
        !guarded_ ||
        (!intersects_itself(result.positions, result.triangles) &&
         (!encloses_ || std::all_of(result.triangles.begin(), result.triangles.end(), is_clear)));
    return std::move(is_sound ? result : surface);
  }

  std::size_t collapse(Proxy& proxy) const {
    std::vector<Scheduled_mesh> scheduled;
    for (std::size_t i = 0; i < proxy.meshes.size(); ++i) {
      const Reduction& mesh = task_.meshes[proxy.meshes[i]];
      proxy.collapsers[i].restart();
      scheduled.push_back({&proxy.collapsers[i], mesh.copies()});
    }
    Parallel_scheduler scheduler(scheduled, {task_.collapse().effort});
    scheduler.run(target_, as_checkpoints(0.02));
    scheduler.compact();
    return scheduler.faces();
  }

  /// A wrap has no attributes, but for an importance, which it takes from the nearest faces.
  Wedge_mesh with_importance(Wedge_mesh surface, const Wedge_mesh& input) const {
    const std::string& name = task_.collapse().rules.importance;
    if (name.empty()) return surface;
    const Wedge_mesh source{input.positions,
                            input.triangles,
                            input.wedges,
                            {named_scalar(input.attributes, name)},
                            {},
                            {}};
    return with_attributes_of(source, std::move(surface)).mesh;
  }

  Proxy collapsed(std::vector<Wedge_mesh> surfaces) {
    Proxy proxy;
    for (std::size_t i = 0; i < surfaces.size(); ++i) {
      if (surfaces[i].triangles.empty()) continue;
      proxy.meshes.push_back(i);
      const Reduction& mesh = task_.meshes[i];
      Wedge_mesh start = with_importance(thinned(std::move(surfaces[i]), i), *mesh.input);
      Collapser& collapser =
          proxy.collapsers.emplace_back(start, task_.collapse().rules, mesh.model_size);
      if (error_)
        collapser.guards().bound_error({bounded_starts_.emplace_back(std::move(start)),
                                        {local(bounded_collapses * *error_, mesh)}});
      if (guarded_) collapser.guards().watch_intersections(collapser.mesh(), 0, true);
      if (encloses_) collapser.guards().enclose(solids_[i]);
    }
    std::size_t faces = collapse(proxy);
    // A hull needs room to lose its corners.
    for (int round = 0; encloses_ && !error_ && faces > target_ && round < most_hull_inflations;
         ++round) {
      for (std::size_t i = 0; i < proxy.meshes.size(); ++i) {
        const double distance =
            local(0.02 * std::pow(1.5, round) * edge_, task_.meshes[proxy.meshes[i]]);
        inflate(proxy.collapsers[i], distance, 3 * distance);
      }
      faces = collapse(proxy);
    }
    const double error = fit_to_views(placed(proxy), original_,
                                      faces <= target_ && !error_ ? stage_.trial_fit_rounds : 0);
    if (holds_all(proxy)) proxy.score = {std::max(faces, target_), error};
    return proxy;
  }

  std::vector<Placed_collapser> placed(Proxy& proxy) const {
    std::vector<Placed_collapser> meshes;
    for (std::size_t i = 0; i < proxy.meshes.size(); ++i)
      meshes.push_back({&proxy.collapsers[i], &task_.meshes[proxy.meshes[i]].placements});
    return meshes;
  }

  /// No face of a hull ever touches the mesh, but one may have passed over a whole small piece.
  bool holds_all(const Proxy& proxy) const {
    for (std::size_t i = 0; encloses_ && i < proxy.meshes.size(); ++i) {
      const Corner_table& hull = proxy.collapsers[i].mesh();
      if (!solids_[proxy.meshes[i]].has_surface_inside(hull.positions(), hull.triangles()))
        return false;
    }
    return true;
  }

  const Task& task_;
  const Appearance& original_;
  const stage::Free_topology& stage_;
  bool encloses_;
  bool guarded_;
  std::size_t target_;
  double diagonal_;
  /// What is left of any bound, in world units.
  std::optional<double> error_;
  double edge_ = 0;
  /// What the guards of a bound measure from.
  std::deque<Wedge_mesh> bounded_starts_;
  std::deque<Enclosure> solids_;
};

}  // namespace

Outcome wrap_and_collapse(const Task& task, const Appearance& original) {
  return Wrapping_run(task, original).run();
}

}  // namespace whittle::internal
