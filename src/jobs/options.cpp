// SPDX-License-Identifier: GPL-3.0-or-later
#include "jobs/options.h"

#include <fmt/core.h>

#include <tuple>

#include "geometry/vec3.h"
#include "mesh/validate.h"
#include "whittle/simplify.h"

namespace whittle::internal {
namespace {

void check_ranges(const Simplify_options& options) {
  if (options.faces == std::size_t{0}) throw Option_error("the number of faces must be at least 1");
  if (options.ratio && !(*options.ratio > 0 && *options.ratio <= 1))
    throw Option_error(
        fmt::format("the ratio must be above 0 and at most 1, not {}", *options.ratio));
  if (options.threads == 0U) throw Option_error("the number of threads must be at least 1");
  check_length(options.error, "the error");
  if (!options.error && !options.error_attribute.empty())
    throw Option_error("an error attribute needs an error, which is its upper limit");
  check_length(options.pair_distance, "the pair distance");
  check_length(options.cell_size, "the cell size");
  if (options.cell_size && options.cell_size->in_units(1) == 0)
    throw Option_error("the cell size must be above zero");
  if (options.feature_angle && !(*options.feature_angle >= 0 && *options.feature_angle <= 180))
    throw Option_error("the feature angle must be between 0 and 180 degrees");
  check_weights(options.weights);
  check_patch_options(options.patches, options.cluster_weights);
}

/// Refuses each option that is set and that the method would ignore.
void check_method(const Simplify_options& o) {
  const auto refuse = [&](bool unhonoured, const char* what) {
    if (unhonoured)
      throw Option_error(fmt::format("{} cannot honour {}", to_string(o.method), what));
  };
  const auto all = [](const Weights& w) {
    return std::tie(w.color, w.normal, w.scalar, w.texcoord, w.border, w.seam);
  };
  const Simplify_options usual;
  const bool collapsing = collapses(o.method);
  refuse(!collapsing && o.method != Method::greedy_cuts && o.error, "a certified error");
  refuse(!collapsing && o.intersection_free.value_or(false), "freedom from intersections");
  refuse(!collapsing && o.effort != usual.effort, "an effort");
  refuse(!collapsing && o.engine != usual.engine, "an engine");
  refuse(!collapsing && o.fit.value_or(false), "a fit");
  refuse(!collapsing && (!o.memoryless || !o.preserve_volume || o.seams != usual.seams ||
                         all(o.weights) != all(usual.weights)),
         "the switches and weights of edge collapse");
  refuse(o.method == Method::energy &&
             (o.engine != usual.engine || o.effort == Effort::fast || !o.memoryless),
         "an engine, the fast effort or summed quadrics");
  refuse(!collapsing && o.pair_distance, "a pair distance");
  refuse(o.pair_distance && (o.error || o.intersection_free.value_or(o.effort == Effort::best)),
         "a pair distance together with a certified error or freedom from intersections");
  refuse(o.method != Method::decimate && o.feature_angle, "a feature angle");
  refuse(o.method != Method::vertex_clustering &&
             (o.cell_size || o.representative != usual.representative),
         "the options of vertex clustering");
  refuse(o.cell_size && (o.faces || o.ratio), "both a cell size and a face count");
  const Patch_options& p = o.patches;
  const bool angles = p.patch_angle || p.neighbour_angle || p.notch_angle;
  const bool clustering = o.method == Method::face_clustering;
  refuse(o.method != Method::spbm && (angles || p.planar), "the angles of patches, or planar ones");
  refuse(p.planar && angles, "angles together with planar patches");
  refuse(o.method != Method::spbm && !clustering && (p.chain_tolerance || p.plain),
         "the options of chains and patches");
  refuse(!clustering &&
             (p.clusters || o.cluster_weights.orientation != usual.cluster_weights.orientation ||
              o.cluster_weights.compactness != usual.cluster_weights.compactness),
         "the options of face clustering");
}

bool has_own_goal(const Simplify_options& options) {
  const Patch_options& p = options.patches;
  return options.error || options.cell_size || p.clusters ||
         (options.method == Method::spbm &&
          (p.patch_angle || p.neighbour_angle || p.notch_angle || p.chain_tolerance || p.planar));
}

}  // namespace

void check_length(const std::optional<Length>& length, const char* what) {
  if (length && !(length->in_units(1) >= 0 && length->in_units(1) < infinity))
    throw Option_error(fmt::format("{} must be a finite length, and not negative", what));
}

void refuse_weld(const std::optional<Length>& weld) {
  if (weld) throw Option_error("a Surface_mesh is not welded; its connectivity is taken as it is");
}

void check_patch_options(const Patch_options& patches, const Cluster_weights& weights) {
  for (const std::optional<double>& angle :
       {patches.patch_angle, patches.neighbour_angle, patches.notch_angle}) {
    if (angle && !(*angle >= 0 && *angle <= 180))
      throw Option_error(fmt::format("an angle must be between 0 and 180 degrees, not {}", *angle));
  }
  check_length(patches.chain_tolerance, "the chain tolerance");
  if (patches.clusters == std::size_t{0})
    throw Option_error("the number of clusters must be at least 1");
  check_weights({weights.orientation, weights.compactness});
}

}  // namespace whittle::internal

namespace whittle {

const char* to_string(Method method) {
  constexpr std::array names{"quadric",          "gh97",        "gh98",   "spbm",
                             "face-clustering",  "greedy-cuts", "energy", "decimate",
                             "vertex-clustering"};
  return names.at(static_cast<std::size_t>(method));
}

void check_options(const Simplify_options& options) {
  internal::check_ranges(options);
  internal::check_method(options);
  if (!options.faces && !options.ratio && !internal::has_own_goal(options))
    throw Option_error("no target is set: give a number of faces, a ratio or an error");
}

}  // namespace whittle
