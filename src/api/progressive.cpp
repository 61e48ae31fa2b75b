// SPDX-License-Identifier: GPL-3.0-or-later
#include <fmt/core.h>
#include <boost/algorithm/string/join.hpp>

#include "api/pipeline.h"
#include "methods/edge_collapse/collapse_run.h"
#include "methods/table.h"
#include "progressive/recorder.h"
#include "progressive/split_codec.h"
#include "whittle/progressive.h"

namespace whittle {

using namespace internal;

namespace {

/// All that the scene draws as one part, with the materials that a .wpm file can hold.
Scene_data flattened(const Scene_data& scene) {
  Scene_data flat{{Flat_scene(scene).part()}, scene.materials, scene.images};
  flat.rounding = scene.rounding;
  for (Material& material : flat.materials) {
    material.gltf_index.reset();
    for (Texture& texture : material.textures) texture.pointer.clear();
  }
  return flat;
}

/// Collapses the pipeline's one mesh, and returns the splits unless that is cancelled.
std::optional<Split_sequence> record(Pipeline& pipeline, const Task& task, Scene_data flat) {
  Reduction& mesh = task.meshes[0];
  const Prepared_mesh& prepared = pipeline.prepared().mesh(0);
  std::vector<Index> vertex_of(flat.parts[0].mesh.positions.size());
  for (Index v = 0; v < vertex_of.size(); ++v) vertex_of[v] = prepared.vertex_of(v);

  const std::unique_ptr<Collapser> collapser = guarded_collapser(task, mesh);
  // Half of the positions in a .wpm file are new ones, and on its lattice they take fewer bits.
  collapser->prefer_lattice(1 / lossless_lattice(mesh.model_size).scale);
  const Recorder recorder(*collapser, prepared.repaired(std::move(flat.parts[0].mesh)),
                          std::move(vertex_of));
  // Without any target, it goes as far as it can.
  const std::size_t target = task.goal.faces.value_or(task.options.error ? 0 : 1);
  if (collapse_alone(*collapser, mesh.model_size, target, task.options, task.options.progress)
          .reason == Stop_reason::cancelled)
    return std::nullopt;
  mesh.output = collapser->mesh().extract();
  mesh.bound = collapser->guards().bound();

  Split_sequence sequence = recorder.finish();
  sequence.frame.parts[0].groups = std::move(flat.parts[0].groups);
  sequence.frame.images = std::move(flat.images);
  sequence.frame.materials = std::move(flat.materials);
  return sequence;
}

}  // namespace

std::optional<Progressive_mesh> make_progressive(const Scene& scene,
                                                 const Simplify_options& options, Report* report) {
  check_method(options);
  if (!driver_of(options.method).collapse || options.effort == Effort::best ||
      options.fit == true || options.pair_distance)
    throw Option_error(
        "a progressive mesh records edge collapses alone: no other method, no fit and no pairs");
  std::optional<Progressive_mesh> progressive;
  Report done = run_job(options.threads, [&] {
    const Scene_data& data = data_of(scene);
    Scene_data flat = flattened(data);
    Pipeline pipeline(flat, preparation_for(options));
    const Task task = pipeline.task(options);
    if (task.meshes.empty() || task.meshes[0].input->triangles.empty())
      throw Input_error("it holds no faces");
    std::optional<Split_sequence> sequence = record(pipeline, task, std::move(flat));
    Outcome outcome{!sequence};
    if (data.gltf)
      outcome.warnings.push_back(fmt::format(
          "left out, since a progressive mesh cannot hold it: glTF's settings of materials{}{}",
          data.gltf_only.empty() ? "" : ", ", boost::join(data.gltf_only, ", ")));
    if (sequence)
      progressive =
          progressive_mesh_of(std::make_shared<const Split_sequence>(std::move(*sequence)));
    if (sequence && options.progress) options.progress(1);
    return pipeline.report(task, outcome);
  });
  if (report != nullptr) *report = std::move(done);
  return progressive;
}

}  // namespace whittle
