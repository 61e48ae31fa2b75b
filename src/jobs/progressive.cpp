// SPDX-License-Identifier: GPL-3.0-or-later
#include "whittle/progressive.h"

#include <fmt/format.h>

#include "collapse/recorder.h"
#include "jobs/collapse_run.h"
#include "jobs/options.h"
#include "jobs/weld_scene.h"
#include "mesh/borders.h"
#include "mesh/validate.h"
#include "progressive/split_codec.h"
#include "support/parallel.h"
#include "support/stopwatch.h"
#include "whittle/simplify.h"

namespace whittle {

using namespace internal;

std::optional<Progressive_mesh> make_progressive(const Scene& scene,
                                                 const Simplify_options& options, Report* report) {
  const Stopwatch stopwatch;
  Simplify_options settings = options;
  const bool has_goal = options.faces || options.ratio || options.error;
  if (!has_goal) settings.faces = 1;
  check_options(settings);
  if (!collapses(options.method) || options.effort == Effort::best || options.fit.value_or(false) ||
      options.pair_distance)
    throw Option_error(
        "a progressive mesh records edge collapses alone: no other method, no fit and no pairs");

  Report own;
  Report& result = report != nullptr ? * report = {} : own;
  std::optional<Progressive_mesh> progressive;
  with_thread_limit(options.threads, [&] {
    const Scene_data& data = data_of(scene);
    const Flat_scene flat(data);
    validate(flat.mesh());
    const Box box = data.bounding_box();
    Prepared_mesh prepared(flat.mesh(), weld_tolerance(flat.part(), options.weld, box.diagonal()));
    if (prepared.mesh().triangles.empty()) throw Input_error("it holds no faces");
    std::vector<Index> vertex_of(flat.mesh().positions.size());
    for (Index v = 0; v < vertex_of.size(); ++v) vertex_of[v] = prepared.vertex_of(v);
    for (const Index v : options.locked_vertices) {
      if (v >= vertex_of.size())
        throw Option_error(
            fmt::format("locked vertex {} is out of range, with {} vertices", v, vertex_of.size()));
      prepared.lock(v);
    }
    if (options.lock_border) lock_border(prepared.mesh());
    result.faces_in = scene.faces();
    result.warnings = prepared.repairs().describe();
    if (data.gltf)
      result.warnings.push_back(fmt::format(
          "left out, since a progressive mesh cannot hold it: glTF's settings of materials{}{}",
          data.gltf_only.empty() ? "" : ", ", fmt::join(data.gltf_only, ", ")));

    const Goal goal{target_faces(settings, result.faces_in), box, prepared.repairs().farthest_weld};
    std::vector<Reduction> meshes{{&prepared.mesh(), model_size_of(prepared.mesh()), 1}};
    std::optional<Split_sequence> sequence;
    const bool finished = collapse_observed(
        meshes[0], goal, settings, [&](Collapser& collapser, const std::function<bool()>& run) {
          // Half of the positions in a .wpm file are new ones, and on its lattice they take fewer
          // bits.
          collapser.prefer_lattice(1 / lossless_lattice(meshes[0].model_size).scale);
          const Recorder recorder(collapser, prepared.repaired_input(), vertex_of);
          if (run()) sequence = recorder.finish();
          return sequence.has_value();
        });
    result.stop_reason = Stop_reason::cancelled;
    if (!finished) return;
    complete_report(meshes, has_goal ? goal : Goal{std::nullopt, box}, settings, result);
    sequence->frame.parts[0].groups = flat.part().groups;
    sequence->frame.images = data.images;
    sequence->frame.materials = data.materials;
    for (Material& material : sequence->frame.materials) {
      material.gltf_index.reset();
      for (Texture& texture : material.textures) texture.pointer.clear();
    }
    progressive = progressive_mesh_of(std::make_shared<const Split_sequence>(std::move(*sequence)));
    if (options.progress) options.progress(1);
  });
  result.seconds = stopwatch.seconds();
  return progressive;
}

}  // namespace whittle
