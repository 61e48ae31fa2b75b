// SPDX-License-Identifier: GPL-3.0-or-later
#include "methods/edge_collapse/hull.h"

#include <fmt/format.h>

#include "fit/correspondence.h"
#include "fit/inflation.h"
#include "geometry/self_intersections.h"
#include "mesh/components.h"
#include "mesh/rounding.h"
#include "mesh/weld.h"
#include "methods/budget.h"
#include "methods/edge_collapse/collapser_setup.h"
#include "methods/edge_collapse/refinements.h"
#include "support/progress.h"

namespace whittle::internal {
namespace {

/// The shares of the hull's distance from the solid that the first collapses may use. Narrow gaps
/// need the smaller ones.
constexpr std::array first_shares{0.5, 0.1, 0.01};
/// Where a count is not reached, the hull moves out by this share of its distance again, up to so
/// many times.
constexpr double further_inflation = 0.6;
constexpr int most_inflations = 10;
/// Short of the count, a tighter hull is worth this many times the faces of the loosest.
constexpr double spare_faces = 1.25;
/// Under a count, the collapses stay within this many times that distance. Without such a bound,
/// those that the solid blocks make way for others of any error.
constexpr double error_in_distances = 4;
/// A sharp fold needs room, and a narrow gap has little. On real parts this share of the model's
/// size mostly suits both, so where no hull fits, the distance moves toward it by this factor at a
/// time.
constexpr double safest_distance = 4e-4;
constexpr double retry_factor = 4;
/// The shares of a bound by which the hull first moves out. A CAD part's planes cannot come back,
/// and stay flat more often where they move less.
constexpr double usual_distance = 0.5;
constexpr double cad_distance = 0.25;

const Wedge_mesh& solid_of(const Reduction& mesh) {
  return mesh.solid != nullptr ? *mesh.solid : *mesh.input;
}

/// Adds the hull of one mesh to the collapsers.
class Hull_maker {
 public:
  Hull_maker(const Task& task, const Single_task& own, const Enclosure& solid, Collapsers& hulls)
      : task_(task),
        mesh_(own.mesh),
        target_(static_cast<std::size_t>(task.collapse().share_of_count *
                                         static_cast<double>(own.faces.value_or(0)))),
        solid_(solid),
        hulls_(hulls),
        limit_(task.plan.keep.error ? task.goal.tolerances(task.plan.keep, mesh_).limit
                                    : 4 * mesh_.model_size) {}

  void run() {
    if (!is_balanced(mesh_.input->triangles))
      throw Input_error("it is not closed, so it has no solid to enclose");
    if (mesh_.solid == nullptr) refuse_pieces_that_meet();
    double distance = (task_.plan.keep.cad_faces ? cad_distance : usual_distance) * limit_;
    if (target_ > 0) distance = std::min(distance, error_at_target());
    // The first collapses may use half of the distance, and the rest must clear the margin.
    const double least = 2 * task_.goal.rounding_margin(mesh_);
    const double safest =
        std::min(usual_distance * limit_, std::max(least, safest_distance * mesh_.model_size));
    distance = std::max(distance, std::min(least, safest));
    while (const std::optional<Vec3> contact = start(distance)) {
      if (distance == safest) refuse(*contact);
      distance = std::clamp(safest, distance / retry_factor, distance * retry_factor);
    }
    if (target_ > 0) approach_count(distance);
    allow(infinity);
    if (target_ == 0) collapse(0);
    if (!task_.plan.keep.error) hull().guards().stop_bounding_error();
  }

 private:
  Collapser& hull() const { return hulls_.back(); }

  /// Each piece gets a hull of its own, which would pass through the other. The search for a clear
  /// one would take minutes to fail.
  void refuse_pieces_that_meet() const {
    const Wedge_mesh& solid = *mesh_.input;
    const std::vector<Index> pieces = connected_pieces(solid.triangles, solid.positions.size());
    if (std::adjacent_find(pieces.begin(), pieces.end(), std::not_equal_to()) == pieces.end())
      return;
    for (const auto& [f, g] : find_self_intersections(solid.positions, solid.triangles)) {
      if (pieces[f] != pieces[g]) refuse(centroid(corners_of(solid.positions, solid.triangles[f])));
    }
  }

  void allow(double error) const {
    hull().guards().use_share_of_error(std::min(1.0, error / limit_));
  }

  std::size_t collapse(std::size_t target) const {
    hull().restart();
    collapse_in_passes(hull(), target, {task_.collapse().effort}, as_checkpoints(0.1));
    return hull().mesh().faces.size();
  }

  /// Where the count is out of reach, inflations that save few faces only make the hull loose, so
  /// it is made again without them.
  void approach_count(double distance) const {
    const std::vector<std::size_t> counts = shrink(distance, most_inflations);
    if (counts.back() <= target_) return;
    const auto enough = std::find_if(counts.begin(), counts.end(), [&](std::size_t count) {
      return static_cast<double>(count) <= spare_faces * static_cast<double>(counts.back());
    });
    if (enough + 1 == counts.end()) return;
    hulls_.pop_back();
    if (const std::optional<Vec3> contact = start(distance)) refuse(*contact);
    shrink(distance, static_cast<int>(enough - counts.begin()));
  }

  /// Collapses the first hull toward the count, and moves it out where that stalls. Returns the
  /// number of faces before the first inflation and after each.
  std::vector<std::size_t> shrink(double distance, int inflations) const {
    std::vector<std::size_t> counts;
    for (int round = 0;; ++round) {
      const bool is_last = round == inflations || distance >= usual_distance * limit_;
      allow(is_last ? infinity : error_in_distances * distance);
      counts.push_back(collapse(target_));
      if (counts.back() <= target_ || is_last) return counts;
      allow(infinity);
      inflate(hull(), further_inflation * distance, 2 * distance);
      distance *= 1 + further_inflation;
    }
  }

  double error_at_target() const {
    Collapser trial(*mesh_.input, task_.collapse().rules, mesh_.model_size);
    collapse_in_passes(trial, target_, {Effort::fast});
    return std::max(0.4 * farthest_vertex(solid_of(mesh_), trial.mesh()),
                    100 * planar_tolerance(mesh_.input->positions) + 1e-5 * mesh_.model_size);
  }

  /// Makes a first hull, about `distance` outside the solid. Returns a point where that fails.
  std::optional<Vec3> start(double distance) const {
    std::optional<Vec3> contact;
    for (const double share : first_shares) {
      hulls_.push_back(collapser_for(task_, mesh_, task_.collapse().rules));
      watch_from_start(hull(), mesh_);
      if (!task_.plan.keep.error) hull().guards().bound_error({*mesh_.input, {limit_}});
      allow(share * distance);
      collapse(0);
      // A bound also keeps the search for clear positions from tangling the faces.
      allow(task_.plan.keep.error ? infinity : distance / usual_distance);
      inflate(hull(), distance, 1.7 * distance);
      contact = clear_of_solid(hull(), solid_, 0.5 * share * distance);
      if (!contact) {
        hull().guards().enclose(solid_);
        break;
      }
      hulls_.pop_back();
    }
    return contact;
  }

  [[noreturn]] void refuse(const Vec3& contact) const {
    const Vec3 p = mesh_.placements[0].point(contact);
    throw Input_error(fmt::format(
        "no hull fits around it near ({:.6g}, {:.6g}, {:.6g}), where it touches or "
        "crosses itself, or a vertex is locked; --topology free with --faces wraps any model",
        p[0], p[1], p[2]));
  }

  const Task& task_;
  const Reduction& mesh_;
  std::size_t target_;
  const Enclosure& solid_;
  Collapsers& hulls_;
  /// The bound on the error, or one that nothing reaches.
  double limit_;
};

}  // namespace

Outcome make_hulls(const Task& task) {
  const std::vector<std::optional<std::size_t>> shares = share_budget(task);
  std::deque<Enclosure> solids;
  Collapsers hulls;
  for (std::size_t i = 0; i < shares.size(); ++i) {
    Reduction& mesh = task.meshes[i];
    solids.emplace_back(solid_of(mesh), task.goal.rounding_margin(mesh));
    as_step(0.8 * share_of_step(i, shares.size()), [&] {
      Hull_maker(task, {mesh, shares[i]}, solids.back(), hulls).run();
    });
  }
  task.log.note("enclose", faces_of(hulls, task.meshes));
  refine(task, hulls, Meshes::independent);
  for (std::size_t i = 0; i < shares.size(); ++i) {
    const Wedge_mesh& hull = task.meshes[i].output.mesh;
    if (!solids[i].is_inside(hull.positions, hull.triangles))
      throw Input_error(
          "a piece of it is inside out, or lies within another, so it is no solid to enclose");
  }
  return {};
}

}  // namespace whittle::internal
