// SPDX-License-Identifier: GPL-3.0-or-later
#include "tiles/memory_plan.h"

#include "methods/table.h"

namespace whittle::internal {

Memory_plan::Memory_plan(std::uint64_t bytes, const Simplify_options& options,
                         const Mesh_size& input, std::uint64_t target)
    : bytes_(bytes) {
  const std::uint64_t m = input.attribute_values;
  const bool lean = runs_in_parallel(options) && !options.error && !is_intersection_free(options) &&
                    !options.pair_distance;
  const std::uint64_t when_closed =
      (lean ? 200 : 600) + (m > 0 ? 60 + 40 * m : 0) +
      (collapse_rules(options).attributes == Attribute_metric::dense ? 4 * m * m : 0);
  // Most is held for each vertex.
  const double spare_vertices = std::max(0.0, 2 * input.vertices_a_face - 1);
  per_face_ = static_cast<std::uint64_t>(static_cast<double>(when_closed) * (1 + spare_vertices));
  // There are as many border edges as spare vertices, and a piece keeps a face for three of them.
  result_faces_ = std::max(target, static_cast<std::uint64_t>(std::min(1.0, spare_vertices / 3) *
                                                              static_cast<double>(input.faces)));
  result_ = result_faces_ * (options.effort == Effort::best ? 4000 + 100 * m
                             : asks_for_fit(options)        ? 1100 + 60 * m
                                                            : 120 + 30 * m);
}

}  // namespace whittle::internal
