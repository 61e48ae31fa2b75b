// SPDX-License-Identifier: GPL-3.0-or-later
#include "plan/memory_plan.h"

#include <algorithm>

namespace whittle::internal {

Memory_plan::Memory_plan(std::uint64_t bytes, const Plan& plan, const Mesh_size& input,
                         std::optional<std::uint64_t> target)
    : bytes_(bytes) {
  const std::uint64_t m = input.attribute_values;
  const auto* collapse = plan.find<stage::Collapse>();
  const bool is_lean = plan.collapses_in_parallel() && !plan.keep.error &&
                       !plan.keep.forbids_intersections() && !plan.around_method;
  const bool is_dense =
      collapse != nullptr && collapse->rules.attributes == Attribute_metric::dense;
  // A stage on the scene works on a copy of it.
  const std::uint64_t copies = plan.input_stages.empty() && plan.output_stages.empty() ? 0 : 2;
  const std::uint64_t when_closed = (is_lean ? 200 : 600) + (m > 0 ? 60 + 40 * m : 0) +
                                    (is_dense ? 4 * m * m : 0) + copies * (24 + 4 * m);
  // Most is held for each vertex.
  const double spare_vertices = std::max(0.0, 2 * input.vertices_a_face - 1);
  per_face_ = static_cast<std::uint64_t>(static_cast<double>(when_closed) * (1 + spare_vertices));
  // There are as many border edges as spare vertices, and a piece keeps a face for three of them.
  result_faces_ =
      std::max(target.value_or(0), static_cast<std::uint64_t>(std::min(1.0, spare_vertices / 3) *
                                                              static_cast<double>(input.faces)));
  const bool refits =
      plan.find<stage::Optimise>() != nullptr || plan.find<stage::Refit>() != nullptr;
  const std::uint64_t per_result_face = refits                               ? 4000 + 100 * m
                                        : plan.find<stage::Fit>() != nullptr ? 1100 + 60 * m
                                                                             : 120 + 30 * m;
  result_ = target ? result_faces_ * per_result_face : 0;
  per_kept_face_ = target ? 0 : per_result_face;
  // The grid and the first surface of a wrap have the same size for any input.
  constexpr std::uint64_t for_wrap = 160U << 20U;
  if (plan.find<stage::Free_topology>() != nullptr) result_ += for_wrap;
}

}  // namespace whittle::internal
