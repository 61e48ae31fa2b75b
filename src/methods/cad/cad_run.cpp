// SPDX-License-Identifier: GPL-3.0-or-later
#include "methods/cad/cad_run.h"

#include <deque>

#include "certify/nearness.h"
#include "collapse/parallel_scheduler.h"
#include "fit/correspondence.h"
#include "mesh/reduced_mesh.h"
#include "methods/budget.h"
#include "methods/cad/kept_faces.h"
#include "methods/cad/surface_constraints.h"
#include "support/progress.h"
#include "support/select.h"

namespace whittle::internal {
namespace {

/// A count that the prisms leave no room for is tried this often, each time with this much coarser
/// ones.
constexpr int most_coarsenings = 3;
constexpr double coarsening = 3;
constexpr double prism_share_in_hull = 0.2;

class Cad_part {
 public:
  /// `least_face_width` is set if it is to be remeshed.
  Cad_part(const Reduction& mesh, std::optional<double> least_face_width)
      : input_(*mesh.input),
        recognition_(recognise(input_, mesh.rounding, Coplanar_faces::apart)),
        faces_(*mesh.origin, recognition_) {
    assert(&mesh.origin->mesh() == mesh.input);
    least_face_width ? faces_.merge_narrow(*mesh.origin, *least_face_width)
                     : faces_.merge_tangent(input_, recognition_);
    faces_.make_groups_of(input_);
    shape_ = input_;
    // Normals are made anew, so they need not hold the collapses back.
    if (shape_.attributes.size() == 1 && normals() != nullptr) {
      shape_.attributes = {};
      shape_.wedges = {};
    }
  }

  double planar_tolerance() const { return recognition_.tolerance; }

  const std::vector<Merged_face>& merged_faces() const { return faces_.merged; }

  /// About the largest error of the part at that count.
  double error_at(std::size_t faces, const Collapse_rules& rules, double model_size) const {
    Prism_mesh trial = without_prisms(shape_);
    constrain_to_surfaces(input_, recognition_, Bores::free, trial);
    Collapser collapser(trial.reduced.mesh, rules, model_size);
    collapse_in_passes(collapser, faces, {Effort::fast});
    return farthest_vertex(input_, collapser.mesh());
  }

  /// The mesh that the collapses start from. A tolerance of zero makes no prisms.
  const Wedge_mesh& start(double tolerance, Bores bores) {
    start_ = tolerance > 0 && shape_.attributes.empty()
                 ? with_even_prisms(shape_, recognition_, tolerance)
                 : without_prisms(shape_);
    constrain_to_surfaces(input_, recognition_, bores, start_);
    return start_.reduced.mesh;
  }

  /// The guard has proved the result near the start. Where that is not the input, this proves it
  /// near that too, and with `by_groups` each group near its own faces.
  std::optional<double> bound_from_input(const Reduction& done, double limit,
                                         bool by_groups) const {
    double bound = std::max(done.bound.value_or(0), start_.distance);
    if (start_.replaced.empty()) return bound;
    const Wedge_mesh& result = done.output.mesh;
    const auto nearness_to = [&](const Wedge_mesh& mesh) {
      return Nearness(mesh.positions, mesh.triangles,
                      by_groups ? mesh.face_groups : std::vector<Index>());
    };
    const auto is_near = [&](const Wedge_mesh& own, const std::vector<Index>& faces,
                             const Nearness& other) {
      std::vector<Nearness::Verdict> verdicts(faces.size());
      parallel_for(faces.size(), 64, [&](std::size_t i) {
        verdicts[i] = other.check({corners_of(own.positions, own.triangles[faces[i]]),
                                   own.face_groups.empty() ? 0 : own.face_groups[faces[i]]},
                                  {limit}, no_index, 20000);
      });
      return std::all_of(verdicts.begin(), verdicts.end(), [&](const Nearness::Verdict& verdict) {
        bound = std::max(bound, verdict.distance);
        return verdict.near;
      });
    };
    const bool holds = is_near(result, all_indices(result.triangles.size()), nearness_to(input_)) &&
                       is_near(input_, start_.replaced, nearness_to(result));
    return holds ? std::optional(bound) : std::nullopt;
  }

  Reduced_mesh finish(Reduced_mesh result) const {
    trace_sources(result, start_.reduced);
    if (normals() != nullptr)
      set_surface_normals(recognition_, *normals(),
                          static_cast<std::size_t>(normals() - input_.attributes.data()), result);
    faces_.label(result);
    return result;
  }

 private:
  const Attribute* normals() const {
    return find_attribute(input_.attributes, Attribute_kind::normal);
  }

  /// With a group for each face.
  Wedge_mesh input_;
  Recognition recognition_;
  Kept_faces faces_;
  Wedge_mesh shape_;
  Prism_mesh start_;
};

class Cad_run {
 public:
  Cad_run(const Task& task, Bores bores)
      : task_(task), keep_(task.plan.keep), bores_(bores), goal_(task.goal), later_(task.meshes) {}

  Outcome run() {
    as_step(0.2, [&] { recognise_parts(); });
    Outcome outcome;
    for (int attempt = 0;; ++attempt) {
      // A hull must get clear of the true bore, which a prism cuts into.
      const double share = keep_.solid ? prism_share_in_hull : 1;
      for (std::size_t i = 0; i < parts_.size(); ++i) {
        later_[i].input = &parts_[i].start(share * std::min(limits_[i], tolerances_[i]), bores_);
        later_[i].solid = task_.meshes[i].input;
      }
      task_.log.note("recognise", faces_in(later_));
      as_step(0.9, [&] { outcome = run_method({later_, goal_, task_.plan, task_.log}); });
      const std::size_t faces = faces_out(later_);
      const bool needs_room = goal_.faces && faces > *goal_.faces && attempt < most_coarsenings &&
                              !std::equal(tolerances_.begin(), tolerances_.end(), limits_.begin(),
                                          std::greater_equal());
      if (!needs_room && certify()) break;
      for (double& tolerance : tolerances_) tolerance *= needs_room ? coarsening : 1;
    }
    for (std::size_t i = 0; i < parts_.size(); ++i) {
      task_.meshes[i].output = parts_[i].finish(std::move(later_[i].output));
      task_.meshes[i].held = later_[i].held;
      const std::vector<Merged_face>& merged = parts_[i].merged_faces();
      outcome.merged_faces.insert(outcome.merged_faces.end(), merged.begin(), merged.end());
    }
    outcome.obstacle =
        "its planes, sharp edges and bores need that many; without --cad, they can give way";
    return outcome;
  }

 private:
  void recognise_parts() {
    const std::vector<std::optional<std::size_t>> shares = share_budget(task_);
    double rounding = 0;
    for (const Reduction& mesh : task_.meshes) {
      // A narrow face would only get slivers.
      std::optional<double> width;
      if (bores_ == Bores::free)
        width = goal_.local(keep_.error.value_or(Length::units(0)), mesh).in_units(1);
      const Cad_part& part = parts_.emplace_back(mesh, width);
      rounding = std::max(rounding, 2 * part.planar_tolerance() * goal_.scale_of(mesh));
    }
    // A plane's new faces are as far from its old ones as rounding has bent it.
    goal_.used_error += rounding;
    for (std::size_t i = 0; i < parts_.size(); ++i) {
      const Reduction& mesh = task_.meshes[i];
      limits_.push_back(keep_.error ? goal_.tolerances(keep_, mesh).limit : mesh.model_size);
      tolerances_.push_back(
          shares[i] ? parts_[i].error_at(*shares[i], task_.collapse().rules, mesh.model_size)
                    : infinity);
    }
  }

  /// A part whose proof fails gets no prisms the next time.
  bool certify() {
    bool all = true;
    for (std::size_t i = 0; i < parts_.size() && keep_.error; ++i) {
      const std::optional<double> bound = parts_[i].bound_from_input(
          later_[i], limits_[i], keep_.likeness && task_.collapse().rules.holds_outlines());
      if (bound)
        task_.meshes[i].bound =
            *bound + (goal_.used_error - task_.goal.used_error) / goal_.scale_of(later_[i]);
      if (!bound) tolerances_[i] = limits_[i] = 0;
      all = all && bound;
    }
    return all;
  }

  const Task& task_;
  const Must_keep& keep_;
  Bores bores_;
  Goal goal_;
  std::vector<Reduction> later_;
  std::deque<Cad_part> parts_;
  /// For each part's prisms: what the error allows, and what suits the count.
  std::vector<double> limits_;
  std::vector<double> tolerances_;
};

}  // namespace

Outcome run_stage(const stage::Recognise& recognise, const Task& task) {
  return Cad_run(task, recognise.holds_bores ? Bores::held : Bores::free).run();
}

}  // namespace whittle::internal
