// SPDX-License-Identifier: GPL-3.0-or-later
#include "plan/plan.h"

#include "geometry/triangle.h"
#include "options/check.h"

namespace whittle::internal {
namespace {

constexpr double remeshing_error_percent = 0.1;
/// The collapses before remeshing leave it the rest of the error for its flips and moves, and the
/// rest of the count for its splits.
constexpr double error_share_before_remeshing = 0.6;
constexpr double count_share_before_remeshing = 0.9;
constexpr double hoppes_normal_weight = 0.02;
constexpr double decimation_feature_angle = 45;

bool is_garland_and_heckberts(Method method) {
  return method == Method::gh97 || method == Method::gh98;
}

bool collapses_edges(Method method) {
  return method == Method::quadric || is_garland_and_heckberts(method) || method == Method::energy;
}

/// Whether a plain method's own setting takes the place of the option's default.
bool is_left_to_paper(const Request& request, const char* option) {
  return request.simplify.plain && request.given.count(option) == 0;
}

bool remeshes(const Simplify_options& o) { return o.min_angle || o.max_edge; }

Intersections intersections_for(const Simplify_options& o, bool has_error) {
  if (o.intersection_free)
    return *o.intersection_free ? Intersections::none_in_the_file : Intersections::allowed;
  if (o.effort == Effort::best || o.cad || o.enclose) return Intersections::none;
  return has_error && collapses_edges(o.method) && !o.plain ? Intersections::none_if_clean
                                                            : Intersections::allowed;
}

Must_keep keep_for(const Request& request) {
  const Simplify_options& o = request.simplify;
  Must_keep keep{
      {o.locked_vertices, o.lock_border, o.feature_edges}, o.region, o.error, o.error_attribute};
  if (o.feature_angle && collapses_edges(o.method))
    keep.constraints.feature_angle = radians(*o.feature_angle);
  // No operation removes an edge between two locked vertices.
  std::vector<Index>& locked = keep.constraints.locked_vertices;
  for (const auto& ends : o.constrained_edges)
    locked.insert(locked.end(), ends.begin(), ends.end());
  if (remeshes(o) && !o.error && !o.faces && !o.ratio)
    keep.error = Length::percent(remeshing_error_percent);
  keep.intersections = intersections_for(o, keep.error.has_value());
  keep.likeness = o.error.has_value();
  keep.contacts = !o.enclose;
  // A count would miss the second side.
  keep.single_walls = keep.contacts && remeshes(o) && !o.faces && !o.ratio;
  keep.charts_apart = collapses_edges(o.method) && !o.plain && request.form != Form::cgal_policies;
  keep.large_planes = keep.charts_apart && !o.cad && !o.enclose;
  keep.cad_faces = o.cad;
  keep.solid = o.enclose;
  keep.stored_coordinates = keep.error || keep.forbids_intersections();
  keep.exact_positions = (keep.forbids_intersections() && !keep.error) || o.cad || o.enclose ||
                         !o.error_attribute.empty() || remeshes(o) || o.lock_border ||
                         !locked.empty() || o.region || request.wants_maps();
  return keep;
}

Collapse_rules rules_for(const Simplify_options& o) {
  Collapse_rules rules{o.method == Method::gh97   ? Attribute_metric::ignored
                       : o.method == Method::gh98 ? Attribute_metric::dense
                                                  : Attribute_metric::sparse,
                       o.weights,
                       o.memoryless,
                       o.preserve_volume,
                       o.seams,
                       o.importance,
                       o.policy,
                       o.plain};
  if (o.plain && is_garland_and_heckberts(o.method))
    rules.memoryless = rules.preserve_volume = false;
  if (o.plain && o.method == Method::quadric && o.weights.normal == Weights().normal)
    rules.weights.normal = hoppes_normal_weight;
  return rules;
}

stage::Collapse collapse_for(const Request& request, const Must_keep& keep) {
  using Scheduler = stage::Collapse::Scheduler;
  using Corners = stage::Collapse::Corners;
  const Simplify_options& o = request.simplify;
  // The papers take one edge at a time from a priority queue, as CGAL's scheduler does.
  stage::Collapse collapse{rules_for(o),
                           o.method == Method::energy ? Scheduler::energy
                           : o.engine == Engine::cgal || is_left_to_paper(request, "engine")
                               ? Scheduler::cgal
                               : Scheduler::parallel,
                           o.effort};
  if (remeshes(o)) {
    collapse.share_of_error = error_share_before_remeshing;
    collapse.share_of_count = count_share_before_remeshing;
  }
  // A bound does the work of the next two by itself, and a policy or a recording cannot go back.
  if (collapse.scheduler != Scheduler::parallel || keep.error || remeshes(o) ||
      o.policy != nullptr || o.enclose || request.form == Form::progressive)
    return collapse;
  if (o.effort != Effort::fast)
    collapse.corners = o.cad ? Corners::everywhere : Corners::on_cad_like_meshes;
  collapse.limits_error_growth = o.topology == Topology::keep && !o.pair_distance;
  return collapse;
}

stage::Method method_for(const Request& request, const Must_keep& keep) {
  const Simplify_options& o = request.simplify;
  Patch_options patches = o.patches;
  patches.plain = patches.plain || o.plain;
  switch (o.method) {
    case Method::spbm:
      return stage::Spbm{patches};
    case Method::face_clustering:
      return stage::Cluster_faces{patches, o.cluster_weights};
    case Method::greedy_cuts:
      return stage::Greedy_cuts{};
    case Method::decimate:
      return stage::Decimate{o.feature_angle.value_or(decimation_feature_angle), o.plain};
    case Method::vertex_clustering:
      return stage::Cluster_vertices{o.cell_size, is_left_to_paper(request, "representative")
                                                      ? Representative::weighted
                                                      : o.representative};
    default:
      return collapse_for(request, keep);
  }
}

std::optional<stage::Around_method> around_method_for(const Simplify_options& o) {
  // The narrow sides that a bore came with would need very many round faces.
  if (o.cad) return stage::Recognise{!remeshes(o)};
  if (o.pair_distance) return stage::Merge_pairs{*o.pair_distance};
  if (o.topology == Topology::keep) return std::nullopt;
  if (o.fit == false) return stage::Free_topology{0, 0};
  // Without any fit a wrap stays a cell too wide, so even the fast effort has a short one.
  if (o.effort == Effort::fast && !o.fit) return stage::Free_topology{2, 8};
  return stage::Free_topology{3, o.effort == Effort::best ? 40 : 20};
}

std::vector<stage::Refinement> refinements_for(const Request& request, const Must_keep& keep) {
  const Simplify_options& o = request.simplify;
  std::vector<stage::Refinement> stages;
  if (!collapses_edges(o.method) || request.form == Form::progressive) return stages;
  const bool fits = !o.plain && o.fit.value_or(o.effort != Effort::fast && o.policy == nullptr);
  if (fits) stages.emplace_back(stage::Fit{});
  if (remeshes(o)) {
    stages.emplace_back(stage::Remesh{o.min_angle, o.max_edge, {o.face_sizes, o.size_attribute}});
    // At a count, the bound is wide enough for the surface to drift.
    if (fits && (o.faces || o.ratio)) stages.emplace_back(stage::Fit{});
  } else if (fits && o.effort == Effort::best && keep.error) {
    stages.emplace_back(stage::Refit{});
  } else if (fits && o.effort == Effort::best) {
    stages.emplace_back(stage::Optimise{});
  }
  return stages;
}

}  // namespace

std::optional<std::size_t> Target::count(std::size_t faces_in) const {
  if (!faces && !ratio) return std::nullopt;
  // The nudge keeps 0.29 of 100 faces from becoming 28.
  const auto by_ratio =
      static_cast<std::size_t>(ratio.value_or(1) * static_cast<double>(faces_in) * (1 + 1e-14));
  return std::max<std::size_t>(1, ratio ? std::min(faces.value_or(by_ratio), by_ratio) : *faces);
}

bool Plan::collapses_in_parallel() const {
  const auto* collapse = find<stage::Collapse>();
  return collapse != nullptr && collapse->scheduler == stage::Collapse::Scheduler::parallel;
}

Plan plan_for(const Request& request, const Input_facts& facts) {
  const Simplify_options& o = request.simplify;
  Plan plan{{o.faces, o.ratio},
            keep_for(request),
            o.threads,
            request.memory,
            {},
            {o.weld},
            {},
            {},
            {},
            {}};
  if (request.fill_textures) plan.input_stages.emplace_back(stage::Fill_textures{});
  if (request.drop_parts) plan.input_stages.emplace_back(stage::Drop_parts{*request.drop_parts});
  if (request.bake) plan.input_stages.emplace_back(stage::Strip_looks{});
  if (o.drop_hidden)
    plan.input_stages.emplace_back(stage::Drop_hidden{o.topology == Topology::free});
  plan.around_method = around_method_for(o);
  plan.method = method_for(request, plan.keep);
  plan.refinements = refinements_for(request, plan.keep);
  plan.changes_any_input =
      plan.find<stage::Remesh>() != nullptr || (o.enclose && facts.approximates);
  if (facts.faces && (!has_target(request) || plan.leaves(*facts.faces))) {
    plan.around_method.reset();
    plan.method.reset();
    plan.refinements.clear();
  }
  if (request.bake)
    plan.output_stages.emplace_back(
        stage::Bake{{request.texture_size, request.writing.texture_format}});
  if (request.wants_maps()) plan.output_stages.emplace_back(stage::Map{});
  return plan;
}

Plan plan_of_tiles(Plan plan) {
  assert(plan.collapses_in_parallel() && !plan.around_method);
  std::get<stage::Collapse>(*plan.method).corners = stage::Collapse::Corners::nowhere;
  plan.refinements.clear();
  plan.repair.weld = Length::units(0);
  plan.keep.contacts = false;
  plan.keep.stored_coordinates = true;
  return plan;
}

}  // namespace whittle::internal
