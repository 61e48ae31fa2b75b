// SPDX-License-Identifier: GPL-3.0-or-later
#include "methods/greedy_cuts/greedy_cuts.h"

#include "clustering/patch_merging.h"
#include "collapse/subset_collapse.h"
#include "methods/budget.h"
#include "methods/greedy_cuts/advancing_front.h"
#include "support/count_search.h"

namespace whittle::internal {
namespace {

/// Chains take this share of the tolerance, which leaves room for the triangles along them.
constexpr double chain_share = 0.9;
/// Within these angles a patch is a terrain, and ends at creases.
constexpr double patch_angle = 40;
constexpr double neighbour_angle = 45;
constexpr double notch_angle = 75;
/// The front's work grows with the square of a patch's size.
constexpr std::size_t most_patch_faces = 1500;
/// For a count, the search starts at this share of the diagonal; wider tolerances save no faces.
constexpr double widest_tolerance = 0.05;
constexpr int most_runs = 13;

class Greedy_cuts {
 public:
  explicit Greedy_cuts(const Wedge_mesh& mesh)
      : surface_(mesh), nearness_(mesh.positions, mesh.triangles) {
    partition_ =
        grow_patches(surface_, {std::cos(radians(patch_angle)), std::cos(radians(neighbour_angle)),
                                std::cos(radians(notch_angle)), false, most_patch_faces});
  }

  std::vector<Triangle> run(const Tolerances& tolerances) const {
    const Wedge_mesh& mesh = surface_.mesh();
    std::vector<double> at_vertex(mesh.positions.size(), infinity);
    for (Halfedge h = 0; h < 3 * surface_.faces(); ++h)
      at_vertex[surface_.vertex(h)] =
          std::min(at_vertex[surface_.vertex(h)], std::max(tolerances(h / 3), 1e-100));
    Patch_layout layout(surface_, partition_, &at_vertex);
    merge_patches(layout, chain_share, std::cos(radians(patch_angle)));
    return mesh_patches(
        layout, chain_share,
        [&](const Patch_layout& patches, const Patch_outline& outline) {
          return fill_by_greedy_cuts(patches, outline, nearness_, tolerances);
        },
        Refinement::gradual);
  }

  const Patch_surface& surface() const { return surface_; }

 private:
  Patch_surface surface_;
  Nearness nearness_;
  Partition partition_;
};

Tolerances at_most(Tolerances tolerances, double limit) {
  tolerances.limit = limit;
  for (double& tolerance : tolerances.of_face) tolerance = std::min(tolerance, limit);
  return tolerances;
}

/// Runs within the error, or within the least tolerance that is found to give the faces.
Reduced_mesh reduce(const Task& task, const Single_task& own) {
  const Wedge_mesh& mesh = *own.mesh.input;
  const Greedy_cuts method(mesh);
  const Tolerances widest =
      task.options.error
          ? task.goal.tolerances(task.options, own.mesh)
          : Tolerances{widest_tolerance * bounding_box(mesh.positions, mesh.triangles).diagonal()};
  const std::size_t target = own.faces.value_or(0);
  std::vector<Triangle> best;
  const Count_bracket found = search_count(
      target, widest.limit, most_runs,
      [&](double tolerance) {
        std::vector<Triangle> result = method.run(at_most(widest, tolerance));
        const std::size_t faces = result.size();
        if (faces <= target || best.empty()) best = std::move(result);
        return faces;
      },
      [&](const Count_bracket& tried) -> std::optional<double> {
        if (!tried.within || uses_budget(tried.within->count, target)) return std::nullopt;
        if (tried.over) return std::sqrt(tried.over->setting * tried.within->setting);
        // The count grows about as the tolerance falls; a little less brackets the target.
        return tried.within->setting *
               std::max(0.1, 0.8 * static_cast<double>(tried.within->count) /
                                 static_cast<double>(target));
      });
  Reduced_mesh result = method.surface().extract(best);
  if (task.options.error || found.within) {
    own.mesh.bound = found.within ? found.within->setting : widest.limit;
  } else {
    // The patches alone need more faces than that.
    collapse_to_subset(result, target);
  }
  return result;
}

Outcome run(const Task& task) {
  Outcome outcome = reduce_each(task, [&](const Single_task& own) { return reduce(task, own); });
  if (std::any_of(task.meshes.begin(), task.meshes.end(),
                  [](const Reduction& mesh) { return !mesh.bound; }))
    outcome.warnings.emplace_back(
        "no error is certified: Greedy-Cuts needs more faces, so edge collapse removed the rest");
  return outcome;
}

}  // namespace

const Driver greedy_cuts_driver{run};

}  // namespace whittle::internal
