// SPDX-License-Identifier: GPL-3.0-or-later
#include "tiles/memory_plan.h"

#include "methods/table.h"

namespace whittle::internal {

Memory_plan::Memory_plan(std::uint64_t bytes, const Simplify_options& options,
                         std::size_t attribute_values, std::uint64_t target)
    : bytes_(bytes) {
  const std::uint64_t m = attribute_values;
  const bool lean = runs_in_parallel(options) && !options.error && !is_intersection_free(options) &&
                    !options.pair_distance;
  per_face_ = (lean ? 200 : 600) + (m > 0 ? 60 + 40 * m : 0) +
              (collapse_rules(options).attributes == Attribute_metric::dense ? 4 * m * m : 0);
  result_ = target * (asks_for_fit(options) ? 600 + 60 * m : 100);
}

}  // namespace whittle::internal
