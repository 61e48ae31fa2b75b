// SPDX-License-Identifier: GPL-3.0-or-later
#include <fmt/core.h>

#include "mesh/validate.h"
#include "whittle/simplify.h"

namespace whittle {

void check_options(const Simplify_options& options) {
  if (!options.faces && !options.ratio)
    throw Option_error("no target is set: give a number of faces or a ratio");
  if (options.faces == std::size_t{0}) throw Option_error("the number of faces must be at least 1");
  if (options.ratio && !(*options.ratio > 0 && *options.ratio <= 1))
    throw Option_error(
        fmt::format("the ratio must be above 0 and at most 1, not {}", *options.ratio));
  if (options.threads == 0U) throw Option_error("the number of threads must be at least 1");
  internal::check_weights(options.weights);
}

}  // namespace whittle
