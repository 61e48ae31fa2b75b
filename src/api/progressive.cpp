// SPDX-License-Identifier: GPL-3.0-or-later
#include <fmt/format.h>
#include <boost/algorithm/string/join.hpp>

#include "api/image_stages.h"
#include "api/requests.h"
#include "io/splits/split_codec.h"
#include "io/wpm/wpm.h"
#include "methods/edge_collapse/collapser_setup.h"
#include "pipeline/pipeline.h"
#include "pipeline/scene_run.h"
#include "progressive/recorder.h"
#include "whittle/progressive.h"

namespace whittle {

using namespace internal;

namespace {

/// All that the scene draws, as one part.
Scene_data flattened(const Scene_data& scene) {
  Scene_data flat{{Flat_scene(scene).part()}, scene.materials, scene.images};
  flat.rounding = scene.rounding;
  flat.sources = scene.sources;
  flat.color_space = scene.color_space;
  flat.meters_per_unit = scene.meters_per_unit;
  flat.is_z_up = scene.is_z_up;
  flat.has_frame_of_format = scene.has_frame_of_format;
  flat.credits = scene.credits;
  flat.comments = scene.comments;
  flat.parts[0].poses.clear();
  return flat;
}

/// Collapses the pipeline's one mesh, and returns the splits.
Split_sequence record(Pipeline& pipeline, const Task& task, Scene_data flat) {
  Reduction& mesh = task.meshes[0];
  const Prepared_mesh& prepared = pipeline.prepared().mesh(0);
  Indexed_mesh leaves = prepared.repaired(std::move(flat.parts[0].mesh));
  std::vector<Index> vertex_of(leaves.positions.size());
  for (Index v = 0; v < vertex_of.size(); ++v) vertex_of[v] = prepared.vertex_of(v);

  Collapse_rules rules = task.collapse().rules;
  // Half of the positions in a .wpm file are new ones, and on its lattice they take fewer bits.
  rules.lattice_step = 1 / lossless_lattice(mesh.model_size).scale;
  Collapser collapser = collapser_for(task, mesh, rules);
  watch_from_start(collapser, mesh);
  const Recorder recorder(collapser, std::move(leaves), std::move(vertex_of));
  // Without any target, it goes as far as it can.
  collapse_alone(collapser, task.goal.faces.value_or(task.plan.keep.error ? 0 : 1), task.collapse(),
                 as_checkpoints(1));
  take_result(collapser, task.plan.keep, mesh);
  task.log.note("collapse", faces_out(task.meshes));

  Split_sequence sequence = recorder.finish();
  flat.parts[0] = {std::move(sequence.frame.parts[0].mesh), std::move(flat.parts[0].groups)};
  // The report has counted the rounding, and a .wpm file does not hold it.
  flat.rounding = 0;
  sequence.frame = std::move(flat);
  for (Material& material : sequence.frame.materials) {
    material.gltf_index.reset();
    for (Texture& texture : material.textures) texture.pointer.clear();
  }
  return sequence;
}

}  // namespace

void allow_for_rounding(Scene& scene, const Simplify_options& options,
                        const Progressive_file_options& file) {
  Request request;
  request.progressive = file;
  check_ranges(request);
  if (!file.position_bits) return;
  if (options.intersection_free == true)
    throw Option_error(
        "rounding positions to fewer bits could make faces intersect; a lossless .wpm file would "
        "do");
  // Half a cell's diagonal. The lattice also spans the new vertices, which are within the error.
  const Box box = data_of(scene).bounding_box();
  const double size =
      box.longest_side() + (options.error ? 2 * options.error->in_units(box.diagonal()) : 0);
  data_of(scene).rounding +=
      0.5 * std::sqrt(3.0) * size / (std::ldexp(1.0, static_cast<int>(*file.position_bits)) - 1);
}

std::optional<Progressive_mesh> make_progressive(const Scene& scene,
                                                 const Simplify_options& options, Report* report) {
  return internal::make_progressive(scene, Request{options}, report);
}

std::optional<Progressive_mesh> internal::make_progressive(const Scene& scene, Request request,
                                                           Report* report) {
  request.form = Form::progressive;
  check_request(request);
  const Plan plan = plan_for(request);
  std::optional<Progressive_mesh> progressive;
  Report done = run_job(plan.threads, request.simplify.progress, scene.faces(), [&] {
    Stage_log log;
    const Scene_run run(data_of(scene), plan, log, &image_stages);
    const Scene_data& data = run.input();
    Scene_data flat = flattened(data);
    Pipeline pipeline(flat, plan, log);
    const Task task = pipeline.task();
    if (task.meshes.empty() || task.meshes[0].input->triangles.empty())
      throw Input_error("it holds no faces");
    progressive = progressive_mesh_of(
        std::make_shared<const Split_sequence>(record(pipeline, task, std::move(flat))));
    Outcome outcome;
    // The base of a run without a target is not meant to be looked at.
    outcome.kept_charts_apart = !task.goal.faces;
    if (data.gltf)
      outcome.warnings.push_back(fmt::format(
          "left out, since a progressive mesh cannot hold it: glTF's settings of materials{}{}",
          data.gltf_only.empty() ? "" : ", ", boost::join(data.gltf_only, ", ")));
    Reduced_scene result{{}, pipeline.report(task, outcome)};
    run.finish(plan, result);
    return result.report;
  });
  if (report != nullptr) *report = std::move(done);
  return progressive;
}

}  // namespace whittle
