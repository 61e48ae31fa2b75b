// SPDX-License-Identifier: GPL-3.0-or-later
#include "jobs/greedy_cuts.h"

#include "clustering/advancing_front.h"
#include "clustering/patch_merging.h"
#include "jobs/subset_collapse.h"

namespace whittle::internal {
namespace {

/// Chains take this share of the tolerance, which leaves room for the triangles along them.
constexpr double chain_share = 0.9;
constexpr double patch_angle = 40;

class Greedy_cuts {
 public:
  explicit Greedy_cuts(const Wedge_mesh& mesh)
      : surface_(mesh), nearness_(mesh.positions, mesh.triangles) {
    // Within these angles a patch is a terrain, and ends at creases.
    // The front's work grows with the square of a patch's size.
    partition_ = grow_patches(surface_, {std::cos(radians(patch_angle)), std::cos(radians(45)),
                                         std::cos(radians(75)), false, 1500});
  }

  std::vector<Triangle> run(const Tolerances& tolerances) const {
    const Wedge_mesh& mesh = surface_.mesh();
    std::vector<double> at_vertex(mesh.positions.size(), infinity);
    for (Side s = 0; s < 3 * surface_.faces(); ++s)
      at_vertex[surface_.vertex(s)] =
          std::min(at_vertex[surface_.vertex(s)], std::max(tolerances(s / 3), 1e-100));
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

}  // namespace

Reduced_mesh reduce_by_greedy_cuts(const Wedge_mesh& mesh, std::optional<std::size_t> target,
                                   const std::optional<Tolerances>& limit,
                                   std::optional<double>& bound) {
  const Greedy_cuts method(mesh);
  const double diagonal = bounding_box(mesh.positions, mesh.triangles).diagonal();
  const Tolerances widest = limit.value_or(Tolerances{0.05 * diagonal});
  std::vector<Triangle> best = method.run(widest);
  double high = widest.limit;
  double low = 0;
  for (int step = 0; target && step < 12 && 100 * best.size() < 97 * *target; ++step) {
    const double tolerance = low > 0 ? std::sqrt(low * high)
                                     : high * std::max(0.1, 0.8 * static_cast<double>(best.size()) /
                                                                static_cast<double>(*target));
    std::vector<Triangle> result = method.run(at_most(widest, tolerance));
    (result.size() > *target ? low : high) = tolerance;
    if (result.size() <= *target) best = std::move(result);
  }
  Reduced_mesh result = method.surface().extract(best);
  if (limit || best.size() <= *target) {
    bound = high;
  } else {
    // The patches alone need more faces than that.
    collapse_to_subset(result, *target);
  }
  return result;
}

}  // namespace whittle::internal
