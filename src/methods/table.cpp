// SPDX-License-Identifier: GPL-3.0-or-later
#include "methods/table.h"

#include <fmt/core.h>

#include <array>

#include "mesh/validate.h"
#include "methods/decimate/decimate.h"
#include "methods/energy/energy.h"
#include "methods/face_clustering/face_clustering.h"
#include "methods/gh97/gh97.h"
#include "methods/gh98/gh98.h"
#include "methods/greedy_cuts/greedy_cuts.h"
#include "methods/quadric/quadric.h"
#include "methods/spbm/spbm.h"
#include "methods/vertex_clustering/vertex_clustering.h"
#include "whittle/error.h"

namespace whittle::internal {
namespace {

/// The options that only some methods honour, as bits.
enum Option : unsigned {
  error = 1U << 0U,
  intersection_free = 1U << 1U,
  fast_effort = 1U << 2U,
  best_effort = 1U << 3U,
  engine = 1U << 4U,
  fit = 1U << 5U,
  summed_quadrics = 1U << 6U,
  collapse_switches = 1U << 7U,
  attribute_weights = 1U << 8U,
  pair_distance = 1U << 9U,
  feature_angle = 1U << 10U,
  grid = 1U << 11U,
  patch_growth = 1U << 12U,
  chains = 1U << 13U,
  clusters = 1U << 14U,
  kept_edges = 1U << 15U,
  own_costs = 1U << 16U,
  engineering = 1U << 17U,
  free_topology = 1U << 18U
};

constexpr unsigned any_collapse = error | intersection_free | best_effort | fit |
                                  collapse_switches | pair_distance | kept_edges | feature_angle;
constexpr unsigned quadric_collapse =
    any_collapse | fast_effort | engine | summed_quadrics | own_costs | engineering | free_topology;

struct Row {
  Method method;
  const char* name;
  const Driver* driver;
  unsigned honours;
  Topology topology = Topology::keep;
};

constexpr std::array table{
    Row{Method::quadric, "quadric", &quadric_driver, quadric_collapse | attribute_weights},
    Row{Method::gh97, "gh97", &gh97_driver, quadric_collapse},
    Row{Method::gh98, "gh98", &gh98_driver, quadric_collapse | attribute_weights},
    Row{Method::spbm, "spbm", &spbm_driver, patch_growth | chains},
    Row{Method::face_clustering, "face-clustering", &face_clustering_driver, clusters | chains},
    Row{Method::greedy_cuts, "greedy-cuts", &greedy_cuts_driver, error},
    Row{Method::energy, "energy", &energy_driver, any_collapse | attribute_weights},
    Row{Method::decimate, "decimate", &decimate_driver, feature_angle},
    Row{Method::vertex_clustering, "vertex-clustering", &vertex_clustering_driver, grid,
        Topology::free}};

const Row& entry_of(Method method) {
  for (const Row& row : table) {
    if (row.method == method) return row;
  }
  throw Option_error(fmt::format("there is no method {}", static_cast<int>(method)));
}

struct Request {
  Option option;
  const char* words;
  bool is_made;
};

constexpr const char* attribute_weight_words = "the weights of attributes";

auto requests_of(const Simplify_options& o) {
  const Simplify_options usual;
  const Weights& w = o.weights;
  const Patch_options& p = o.patches;
  // Any method honours a weight of zero.
  const auto weighs = [&](double Weights::*kind) {
    return w.*kind != usual.weights.*kind && w.*kind != 0;
  };
  return std::array{
      Request{error, "a certified error", o.error.has_value()},
      Request{intersection_free, "freedom from intersections", o.intersection_free == true},
      Request{fast_effort, "the fast effort", o.effort == Effort::fast},
      Request{best_effort, "the best effort", o.effort == Effort::best},
      Request{engine, "an engine", o.engine != usual.engine},
      Request{fit, "a fit", o.fit == true},
      Request{summed_quadrics, "summed quadrics", !o.memoryless},
      Request{collapse_switches, "the switches and weights of edge collapse",
              !o.preserve_volume || o.seams != usual.seams || w.border != usual.weights.border ||
                  w.seam != usual.weights.seam},
      Request{attribute_weights, attribute_weight_words,
              weighs(&Weights::color) || weighs(&Weights::normal) || weighs(&Weights::scalar) ||
                  weighs(&Weights::texcoord)},
      Request{kept_edges, "constrained edges, feature edges or a region",
              !o.constrained_edges.empty() || !o.feature_edges.empty() || o.region},
      Request{own_costs, "an importance or a policy", !o.importance.empty() || o.policy != nullptr},
      Request{engineering, "CAD faces, a hull, a least angle or a longest edge",
              is_for_engineering(o)},
      Request{free_topology, "free topology", o.topology == Topology::free},
      Request{pair_distance, "a pair distance", o.pair_distance.has_value()},
      Request{feature_angle, "a feature angle", o.feature_angle.has_value()},
      Request{grid, "the options of vertex clustering",
              o.cell_size || o.representative != usual.representative},
      Request{patch_growth, "the angles of patches, or planar ones",
              p.patch_angle || p.neighbour_angle || p.notch_angle || p.planar},
      Request{chains, "the options of chains and patches", p.chain_tolerance || p.plain},
      Request{clusters, "the options of face clustering",
              p.clusters || o.cluster_weights.orientation != usual.cluster_weights.orientation ||
                  o.cluster_weights.compactness != usual.cluster_weights.compactness}};
}

[[noreturn]] void refuse(const Row& row, const char* words) {
  throw Option_error(fmt::format("{} cannot honour {}", row.name, words));
}

void check_common_ranges(const Simplify_options& options) {
  if (options.faces == std::size_t{0}) throw Option_error("the number of faces must be at least 1");
  if (options.ratio && !(*options.ratio > 0 && *options.ratio <= 1))
    throw Option_error(
        fmt::format("the ratio must be above 0 and at most 1, not {}", *options.ratio));
  check_threads(options.threads);
  check_angle(options.feature_angle);
  if (options.plain &&
      (options.effort != Effort::balanced || options.fit == true || options.policy != nullptr))
    throw Option_error("a plain method has no efforts, no fit and no policy");
  check_length(options.error, "the error");
  if (!options.error && !options.error_attribute.empty())
    throw Option_error("an error attribute needs an error, which is its upper limit");
  check_weights(options.weights);
  const bool names_elements = !options.locked_vertices.empty() ||
                              !options.constrained_edges.empty() ||
                              !options.feature_edges.empty() || options.region;
  if ((options.drop_hidden || options.topology == Topology::free) &&
      (names_elements || options.maps))
    throw Option_error(
        "free topology and dropping what is hidden remove whole parts, so they cannot honour "
        "locked vertices, constrained edges, feature edges, a region or maps");
}

}  // namespace

const Driver& driver_of(Method method) { return *entry_of(method).driver; }

void check_method(const Simplify_options& options) {
  check_common_ranges(options);
  const Row& row = entry_of(options.method);
  for (const Request& request : requests_of(options)) {
    if (request.is_made && (row.honours & request.option) == 0) refuse(row, request.words);
  }
  if (row.driver->check != nullptr) row.driver->check(options);
}

void check_meshes(const std::vector<Reduction>& meshes, Method method) {
  // A weight is stored with its mesh, which may also be given to methods that make no collapses.
  const Row& row = entry_of(method);
  if (!row.driver->collapse || (row.honours & attribute_weights) != 0) return;
  for (const Reduction& mesh : meshes) {
    for (const Attribute& attribute : mesh.input->attributes) {
      // The glTF reader weighs morph targets of its own accord.
      if (attribute.weight > 0.0 && attribute.kind != Attribute_kind::displacement)
        refuse(row, attribute_weight_words);
    }
  }
}

bool has_goal(const Simplify_options& options) {
  const Driver& driver = driver_of(options.method);
  return options.faces || options.ratio || options.error || asks_for_remeshing(options) ||
         options.drop_hidden || (driver.has_own_goal != nullptr && driver.has_own_goal(options));
}

bool keeps_manifolds(const Simplify_options& options) {
  return entry_of(options.method).topology == Topology::keep && !options.pair_distance;
}

bool runs_in_parallel(const Simplify_options& options) {
  const std::optional<Collapse_method>& collapse = driver_of(options.method).collapse;
  return collapse && collapse->schedule == nullptr && options.engine == Engine::parallel &&
         !options.plain;
}

Collapse_rules collapse_rules(const Simplify_options& options) {
  const std::optional<Collapse_method>& collapse = driver_of(options.method).collapse;
  if (!collapse) return {};
  return {collapse->attributes, options.weights,    options.memoryless, options.preserve_volume,
          options.seams,        options.importance, options.policy,     options.plain};
}

Simplify_options with_implied_settings(Simplify_options options) {
  constexpr double remeshing_percent = 0.1;
  if (asks_for_remeshing(options) && !options.error)
    options.error = Length::percent(remeshing_percent);
  if (!options.plain) return options;
  const Driver& driver = driver_of(options.method);
  if (driver.collapse) {
    // The papers take one edge at a time from a priority queue, as CGAL's scheduler does.
    if (driver.collapse->schedule == nullptr) options.engine = Engine::cgal;
    options.fit = false;
    options.intersection_free = options.intersection_free.value_or(false);
  }
  if (driver.make_plain != nullptr) driver.make_plain(options);
  return options;
}

std::optional<std::size_t> target_faces(const Simplify_options& options, std::size_t faces_in) {
  if (!options.faces && !options.ratio) return std::nullopt;
  // The nudge keeps 0.29 of 100 faces from becoming 28.
  const auto by_ratio = static_cast<std::size_t>(options.ratio.value_or(1) *
                                                 static_cast<double>(faces_in) * (1 + 1e-14));
  return std::max<std::size_t>(1, std::min(options.faces.value_or(faces_in), by_ratio));
}

}  // namespace whittle::internal

const char* whittle::to_string(Method method) { return internal::entry_of(method).name; }
