// SPDX-License-Identifier: GPL-3.0-or-later
#include "whittle/simplify.h"

#include <fmt/core.h>

#include "geometry/triangle.h"
#include "jobs/collapse_run.h"
#include "jobs/mesh_loan.h"
#include "jobs/options.h"
#include "jobs/prepared_scene.h"
#include "jobs/simplify.h"
#include "mesh/normals.h"
#include "mesh/validate.h"
#include "support/parallel.h"
#include "support/progress.h"
#include "support/stopwatch.h"
#include "whittle/internal/compiled_jobs.h"
#include "whittle/scene.h"

namespace whittle::internal {
namespace {

/// What every form of `simplify` does around its own `job(target, report)`.
template <class Job>
Report run_job(std::size_t faces_in, const Simplify_options& options, const Job& job) {
  const Stopwatch stopwatch;
  check_options(options);
  Report report;
  report.faces_in = report.faces_out = faces_in;
  with_thread_limit(options.threads, [&] { job(target_faces(options, faces_in), report); });
  report.seconds = stopwatch.seconds();
  return report;
}

Report simplify_scene(Scene_data& scene, const Simplify_options& options) {
  return run_job(scene.faces(), options, [&](std::optional<std::size_t> target, Report& report) {
    for (const Part& part : scene.parts) validate(part.mesh);
    const auto used_by = [&](const Repairs& repairs, const Box& box) {
      const double used = scene.rounding + repairs.farthest_weld;
      if (options.error && used > options.error->in_units(box.diagonal()))
        throw Option_error(
            fmt::format("welding and rounding for the output move vertices by {:.3g}, which is "
                        "more than the error allows",
                        used));
      return used;
    };
    if (target >= report.faces_in) {
      const Repairs repairs = weld_scene(scene, options.weld);
      report.warnings = repairs.describe();
      if (options.error) report.certified_error = used_by(repairs, scene.bounding_box());
      report.faces_out = scene.faces();
      return;
    }
    Prepared_scene prepared(scene, options.weld, options.error || avoids_crossings(options));
    prepared.lock(scene, options);
    report.warnings = prepared.repairs().describe();
    if (std::any_of(scene.parts.begin(), scene.parts.end(),
                    [](const Part& part) { return part.placements.empty(); }))
      report.warnings.emplace_back("meshes that the scene does not draw are left as they are");
    reduce(prepared.reductions(),
           {target, prepared.box(), used_by(prepared.repairs(), prepared.box())}, options, report);
    if (report.stop_reason != Stop_reason::cancelled) prepared.restore(scene);
  });
}

}  // namespace

bool simplify_to_each(const Scene_data& scene, const std::vector<std::size_t>& targets,
                      const Simplify_options& options,
                      const std::function<void(Scene_data, Report)>& take) {
  const bool in_one_run = runs_in_parallel(options) && !options.pair_distance &&
                          options.effort != Effort::best && !options.error &&
                          !avoids_crossings(options);
  std::size_t done = 0;
  for (; done < targets.size() && (!in_one_run || targets[done] >= scene.faces()); ++done) {
    Simplify_options own = options;
    own.faces = targets[done];
    own.progress = in_one_run ? nullptr : nth_part_of(options.progress, done, targets.size());
    Scene_data level = scene;
    Report report = simplify_scene(level, own);
    if (report.stop_reason == Stop_reason::cancelled) return false;
    take(std::move(level), std::move(report));
  }
  if (done == targets.size()) return true;
  Prepared_scene prepared(scene, options.weld, false);
  prepared.lock(scene, options);
  Scene_data frame = scene;
  for (std::size_t i = 0; i < prepared.reductions().size(); ++i)
    frame.parts[prepared.part(i)].mesh = {
        {}, {}, {}, {}, {}, {}, {}, scene.parts[prepared.part(i)].mesh.position_type};
  Stopwatch stopwatch;
  return collapse_through(
      prepared.reductions(), {targets.begin() + static_cast<std::ptrdiff_t>(done), targets.end()},
      options, [&](double error) {
        Report report;
        report.faces_in = scene.faces();
        report.estimated_error = error * prepared.box().longest_side();
        report.warnings = prepared.repairs().describe();
        complete_report(prepared.reductions(), {targets[done++], prepared.box()}, options, report);
        Scene_data level = frame;
        prepared.restore(level);
        report.seconds = stopwatch.seconds();
        take(std::move(level), std::move(report));
        stopwatch = {};
      });
}

Report simplify_wedge_mesh(Wedge_mesh mesh, const Simplify_options& options,
                           std::optional<Reduced_mesh>& result) {
  return run_job(
      mesh.triangles.size(), options, [&](std::optional<std::size_t> target, Report& report) {
        refuse_weld(options.weld);
        if (options.pair_distance || options.method == Method::vertex_clustering)
          throw Option_error(
              "the result may not be a manifold, which a Surface_mesh cannot hold; use an "
              "Indexed_mesh");
        make_ready(mesh, options);
        if (options.error) report.certified_error = 0;
        if (target >= report.faces_in) return;
        std::vector<Reduction> reductions{{&mesh, model_size_of(mesh), 1}};
        reduce(reductions, {target, bounding_box(mesh.positions, mesh.triangles)}, options, report);
        if (report.stop_reason == Stop_reason::cancelled) return;
        result = std::move(reductions[0].output);
        fill_facet_normals(result->mesh);
      });
}

}  // namespace whittle::internal

namespace whittle {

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
