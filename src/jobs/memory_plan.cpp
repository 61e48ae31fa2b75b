// SPDX-License-Identifier: GPL-3.0-or-later
#include "jobs/memory_plan.h"

#include "jobs/options.h"
#include "jobs/reduction.h"

namespace whittle::internal {

Memory_plan::Memory_plan(std::uint64_t bytes, const Simplify_options& options,
                         std::size_t attribute_values, std::uint64_t target)
    : bytes_(bytes) {
  const std::uint64_t m = attribute_values;
  const bool lean = runs_in_parallel(options) && !options.error && !avoids_crossings(options) &&
                    !options.pair_distance;
  per_face_ = (lean ? 200 : 600) + (m > 0 ? 60 + 40 * m : 0) +
              (options.method == Method::gh98 ? 4 * m * m : 0);
  result_ = target * (options.fit.value_or(options.effort != Effort::fast) ? 600 + 60 * m : 100);
}

}  // namespace whittle::internal
