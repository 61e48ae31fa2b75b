// SPDX-License-Identifier: GPL-3.0-or-later
#include "whittle/simplify.h"

#include "fit/surface_maps.h"
#include "mesh/validate.h"
#include "options/check.h"
#include "pipeline/mesh_loan.h"
#include "pipeline/other_scenes.h"
#include "pipeline/pipeline.h"
#include "pipeline/scene_run.h"
#include "support/select.h"
#include "whittle/internal/compiled_jobs.h"

namespace whittle::internal {

Report simplify_scene(Scene_data& scene, const Request& request, const Texture_stages* textures) {
  check_with_target(request);
  const Plan plan = plan_for(request, {scene.faces(), scene.tessellation > 0.0});
  return run_job(plan.threads, request.simplify.progress, scene.faces(), [&] {
    Stage_log log;
    if (plan.input_stages.empty() && plan.output_stages.empty() && !has_other_scenes(scene)) {
      Report report = reduce_scene(scene, plan, log);
      describe_run(plan, log, report);
      return report;
    }
    const Scene_run run(scene, plan, log, textures);
    Reduced_scene result = run.reduce(plan);
    // Another scene may be over a count that the default one meets.
    reduce_other_scenes(plan_for(request, {max_faces}), plan.target, result);
    run.finish(plan, result);
    scene = std::move(result.scene);
    return std::move(result.report);
  });
}

Report simplify_wedge_mesh(Wedge_mesh mesh, const Simplify_options& options,
                           std::optional<Reduced_mesh>& result) {
  const Request request{options, Form::face_graph};
  check_with_target(request);
  const std::size_t faces = mesh.triangles.size();
  const Plan plan = plan_for(request, {faces});
  return run_job(plan.threads, options.progress, faces, [&] {
    Stage_log log;
    Pipeline pipeline(std::move(mesh), plan, log);
    Report report;
    report.faces_in = report.faces_out = faces;
    if (plan.keep.error) {
      report.certified_error = 0;
      report.certificate = Certificate{{"input"}};
    }
    if (plan.method) report = pipeline.reduce(result);
    if (plan.find<stage::Map>() != nullptr) {
      const Wedge_mesh& input = pipeline.prepared().mesh(0).mesh();
      const Wedge_mesh& output = result ? result->mesh : input;
      report.maps =
          map_surfaces({input.positions, input.triangles}, {output.positions, output.triangles},
                       result ? result->source_face : all_indices(faces));
      log.note("map", report.faces_out);
    }
    describe_run(plan, log, report);
    return report;
  });
}

}  // namespace whittle::internal

namespace whittle {

void check_options(const Simplify_options& options) {
  using internal::Form;
  internal::check_with_target(
      {options, options.policy != nullptr ? Form::face_graph : Form::scene});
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
  return internal::simplify_scene(internal::data_of(scene), {options});
}

Report simplify(Indexed_mesh& mesh, const Simplify_options& options) {
  return internal::simplify_scene(internal::Mesh_loan(mesh).scene(), {options});
}

}  // namespace whittle
