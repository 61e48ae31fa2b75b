// SPDX-License-Identifier: GPL-3.0-or-later
#include "whittle/simplify.h"

#include "api/free_topology.h"
#include "api/hidden_parts.h"
#include "api/mesh_loan.h"
#include "api/pipeline.h"
#include "api/simplify.h"
#include "fit/surface_maps.h"
#include "methods/edge_collapse/collapse_run.h"
#include "methods/table.h"
#include "support/progress.h"
#include "support/select.h"
#include "whittle/internal/compiled_jobs.h"
#include "whittle/scene.h"

namespace whittle::internal {
namespace {

Report reduce_scene(Scene_data& scene, const Simplify_options& options) {
  if (target_faces(options, scene.faces()) >= scene.faces()) return Pipeline::leave(scene, options);
  if (options.topology == Topology::free) return reduce_freely(scene, options);
  return Pipeline(scene, preparation_for(options)).reduce(options, scene);
}

/// It works on a copy, so that a run which fails or is cancelled has removed nothing.
Report reduce_by_removing(Scene_data& scene, const Simplify_options& options) {
  Simplify_options own = options;
  own.drop_hidden = false;
  own.faces = target_faces(options, scene.faces());
  own.ratio.reset();
  if (!has_goal(own)) own.faces = scene.faces();
  Scene_data copy = scene;
  Report report;
  const bool goes_on = with_checkpoints(options.progress, [&] {
    std::vector<std::string> warnings;
    if (options.drop_hidden)
      warnings.push_back(
          drop_hidden(copy, options.topology == Topology::free ? Hidden::faces : Hidden::parts));
    const bool has_dropped = copy.faces() < scene.faces();
    own.progress = as_checkpoints(1);
    report = reduce_scene(copy, own);
    if (has_dropped && report.certified_error)
      warnings.emplace_back("the certified error is measured from the parts that are not hidden");
    report.warnings.insert(report.warnings.begin(), warnings.begin(), warnings.end());
  });
  report.faces_in = scene.faces();
  if (!goes_on) return cancelled_report(scene.faces());
  if (options.progress) options.progress(1);
  scene = std::move(copy);
  return report;
}

Report simplify_scene(Scene_data& scene, const Simplify_options& options) {
  check_options(options);
  return run_job(options.threads, [&] {
    return removes_parts(options) ? reduce_by_removing(scene, options)
                                  : reduce_scene(scene, options);
  });
}

}  // namespace

void simplify_to_each(const Scene_data& scene, const std::vector<std::size_t>& targets,
                      const Simplify_options& options,
                      const std::function<void(Scene_data, Report)>& take) {
  const bool in_one_run = can_collapse_through(options);
  std::size_t done = 0;
  for (; done < targets.size() && (!in_one_run || targets[done] >= scene.faces()); ++done) {
    Simplify_options own = options;
    if (targets[done] > 0) own.faces = targets[done];
    own.progress = in_one_run ? nullptr : nth_part_of(options.progress, done, targets.size());
    Scene_data level = scene;
    Report report = simplify_scene(level, own);

    take(std::move(level), std::move(report));
  }
  if (done == targets.size()) return;

  Pipeline pipeline(scene, preparation_for(options));
  Task task = pipeline.task(options);
  Scene_data frame = scene;
  for (Part& part : frame.parts) {
    if (!part.placements.empty() && !part.mesh.triangles.empty()) part.mesh = {};
  }
  Stopwatch stopwatch;
  const auto reached = [&](const Outcome& outcome) {
    task.goal.faces = targets[done++];
    Scene_data level = frame;
    Report report = pipeline.finish(task, outcome, level);
    report.seconds = stopwatch.seconds();
    take(std::move(level), std::move(report));
    stopwatch = {};
  };
  collapse_through(task, {targets.begin() + static_cast<std::ptrdiff_t>(done), targets.end()},
                   reached);
}

Report simplify_wedge_mesh(Wedge_mesh mesh, const Simplify_options& options,
                           std::optional<Reduced_mesh>& result) {
  check_options(options);
  if (removes_parts(options))
    throw Option_error("free topology and dropping what is hidden need an Indexed_mesh or a Scene");
  if (!keeps_manifolds(options))
    throw Option_error(
        "the result may not be a manifold, which a Surface_mesh cannot hold; use an Indexed_mesh");
  return run_job(options.threads, [&] {
    Pipeline pipeline(std::move(mesh), preparation_for(options));
    const std::size_t faces = pipeline.faces_in();
    if (target_faces(options, faces) < faces) return pipeline.reduce(options, result);
    Report report;
    report.faces_in = report.faces_out = faces;
    if (options.error) report.certified_error = 0;
    const Wedge_mesh& input = pipeline.prepared().mesh(0).mesh();
    if (options.maps)
      report.maps = map_surfaces({input.positions, input.triangles},
                                 {input.positions, input.triangles}, all_indices(faces));
    return report;
  });
}

}  // namespace whittle::internal

namespace whittle {

void check_options(const Simplify_options& options) {
  internal::check_method(options);
  if (!internal::has_goal(options))
    throw Option_error("no target is set: give a number of faces, a ratio or an error");
}

const char* to_string(Stop_reason reason) {
  switch (reason) {
    case Stop_reason::target_reached:
      return "target_reached";
    case Stop_reason::no_valid_collapse:
      return "no_valid_collapse";
    case Stop_reason::error_reached:
      return "error_reached";
    case Stop_reason::cancelled:
      return "cancelled";
  }
  return "unknown";
}

Report simplify(Scene& scene, const Simplify_options& options) {
  return internal::simplify_scene(internal::data_of(scene), options);
}

Report simplify(Indexed_mesh& mesh, const Simplify_options& options) {
  return internal::simplify_scene(internal::Mesh_loan(mesh).scene(), options);
}

}  // namespace whittle
