// SPDX-License-Identifier: GPL-3.0-or-later
#include "mesh/validate.h"
#include "methods/edge_collapse/collapse_run.h"
#include "whittle/error.h"

namespace whittle::internal {

void check_collapse(const Simplify_options& options) {
  check_length(options.pair_distance, "the pair distance");
  check_length(options.max_edge, "the longest edge");
  if (options.max_edge && options.max_edge->in_units(1) == 0)
    throw Option_error("the longest edge must be above zero");
  if (options.min_angle && !(*options.min_angle > 0 && *options.min_angle <= 35))
    throw Option_error("the least angle must be above 0 and at most 35 degrees");
  if (asks_for_remeshing(options) && (options.faces || options.ratio || !options.memoryless))
    throw Option_error(
        "a least angle or a longest edge sets the count itself, within an error, and is "
        "memoryless");
  if (options.topology == Topology::free && (options.error || asks_for_remeshing(options)))
    throw Option_error(
        "free topology works to a face count, and cannot honour an error or remeshing");
  if (options.topology == Topology::free &&
      (options.cad || options.lock_border || options.feature_angle ||
       options.seams == Seams::keep || options.pair_distance || options.plain ||
       options.policy != nullptr || !options.importance.empty() ||
       options.engine != Engine::parallel))
    throw Option_error(
        "free topology may replace the whole surface, so it needs the default engine, and cannot "
        "honour CAD faces, locked borders, a feature angle, kept seams, "
        "a pair distance, a plain method, a policy or an importance");
  if (options.cad && options.enclose)
    throw Option_error("a hull lies outside a part's planes, so it cannot keep them as CAD faces");
  if ((options.cad || options.enclose) && options.intersection_free == false)
    throw Option_error("a CAD part and a hull are always free of intersections");
  if (is_for_engineering(options) && (options.plain || options.policy != nullptr ||
                                      options.pair_distance || options.engine != Engine::parallel))
    throw Option_error(
        "CAD faces, a hull and remeshing need the default engine, and no plain method, policy or "
        "pair distance");
  if (options.effort == Effort::best && (!options.importance.empty() || options.policy != nullptr))
    throw Option_error(
        "the best effort moves faces by its own measure, and cannot honour an importance or a "
        "policy");
  if (options.policy != nullptr &&
      (options.engine != Engine::parallel || !options.importance.empty()))
    throw Option_error("a policy needs the parallel engine, and takes the place of an importance");
  if (options.pair_distance &&
      (!options.constrained_edges.empty() || !options.feature_edges.empty() ||
       options.feature_angle || options.region))
    throw Option_error(
        "a pair distance cannot be honoured together with constrained edges, feature edges or a "
        "region");
  if (options.pair_distance && (options.error || is_intersection_free(options)))
    throw Option_error(std::string(to_string(options.method)) +
                       " cannot honour a pair distance together with a certified error or freedom "
                       "from intersections");
}

}  // namespace whittle::internal
