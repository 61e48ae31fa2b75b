// SPDX-License-Identifier: GPL-3.0-or-later
#include "whittle/defeature.h"

#include <fmt/core.h>

#include "clustering/planar_remesh.h"
#include "defeature/workpiece.h"
#include "jobs/mesh_loan.h"
#include "jobs/options.h"
#include "jobs/prepared_scene.h"
#include "jobs/subset_collapse.h"
#include "mesh/rounding.h"
#include "mesh/validate.h"
#include "support/parallel.h"
#include "support/stopwatch.h"
#include "whittle/scene.h"

namespace whittle::internal {
namespace {

Reduced_mesh finished(const Workpiece& piece) {
  const Patch_surface surface(piece.current().mesh);
  std::vector<Triangle> corners;
  if (piece.options().retriangulate) {
    // Half to each side of a plane, so that new faces stay within the whole of the old ones.
    Patch_layout layout(surface, planar_patches(surface, piece.planar_tolerance() / 2));
    corners = remesh_planar_patches(layout, piece.planar_tolerance());
  } else {
    for (Side s = 0; s < 3 * surface.faces(); s += 3) corners.push_back({s, s + 1, s + 2});
  }
  Reduced_mesh result = surface.extract(corners);
  trace_sources(result, piece.current());
  return result;
}

/// With `only_marks`, the scene keeps its features and gets face colours that show them.
Defeature_report defeature_scene(Scene_data& scene, const Defeature_options& options,
                                 bool only_marks) {
  const Stopwatch stopwatch;
  for (const auto& length : {std::optional(options.size), options.max_depth, options.max_height,
                             options.planar_tolerance})
    check_length(length, "a size, limit or tolerance");
  if (options.threads == 0U) throw Option_error("the number of threads must be at least 1");
  for (const Part& part : scene.parts) validate(part.mesh);
  Defeature_report report;
  report.faces_in = scene.faces();
  Prepared_scene prepared(scene, options.weld, {}, true);
  report.warnings = prepared.repairs().describe();
  const Goal goal{std::nullopt, prepared.box()};
  for (std::size_t i = 0; i < prepared.reductions().size(); ++i) {
    Reduction& mesh = prepared.reductions()[i];
    Defeature_options local = options;
    local.size = goal.local(options.size, mesh);
    for (std::optional<Length>* length :
         {&local.max_depth, &local.max_height, &local.planar_tolerance}) {
      if (*length) *length = goal.local(**length, mesh);
    }
    if (!local.planar_tolerance)
      local.planar_tolerance = Length::units(planar_tolerance(mesh.input->positions));
    Workpiece piece(*mesh.input, local, report.features.size() + 1);
    close_cracks(piece);
    remove_rimmed_features(piece);
    // Closing a tunnel can leave pits that now have a rim of their own.
    if (close_tunnels(piece)) remove_rimmed_features(piece);
    remove_voids(piece);
    for (Feature feature : piece.features()) {
      feature.center = prepared.in_world(scene, i, feature.center);
      feature.diameter *= goal.scale_of(mesh);
      feature.depth *= goal.scale_of(mesh);
      if (feature.reason == unsafe_reason)
        report.warnings.push_back(
            fmt::format("{} {} stays: {}", to_string(feature.kind), feature.id, feature.reason));
      report.features.push_back(std::move(feature));
    }
    if (!only_marks) {
      mesh.output = finished(piece);
      continue;
    }
    Indexed_mesh& marked = scene.parts[prepared.part(i)].mesh;
    marked.attributes.clear();
    marked.face_attributes = {{"color", Attribute_kind::color, 3,
                               std::vector<double>(3 * marked.triangles.size(), 0.85), std::nullopt,
                               Scalar_type::uint8}};
    for (Index f = 0; f < piece.owners().size(); ++f) {
      if (piece.owners()[f] == no_index) continue;
      const Vec3 color = piece.features()[piece.owners()[f]].removed ? Vec3{0.95, 0.25, 0.2}
                                                                     : Vec3{0.35, 0.55, 0.95};
      std::copy(color.begin(), color.end(),
                &marked.face_attributes[0].values[3 * std::size_t{prepared.input_face(i, f)}]);
    }
  }
  for (const auto* ids : {&options.keep, &options.remove}) {
    for (const std::size_t id : *ids) {
      if (id == 0 || id > report.features.size())
        throw Option_error(
            fmt::format("there is no feature {}; the mesh has {}", id, report.features.size()));
    }
  }
  if (!only_marks) prepared.restore(scene);
  report.faces_out = scene.faces();
  report.seconds = stopwatch.seconds();
  return report;
}

Defeature_report run(Scene_data& scene, const Defeature_options& options, bool only_marks) {
  Defeature_report report;
  with_thread_limit(options.threads, [&] { report = defeature_scene(scene, options, only_marks); });
  return report;
}

}  // namespace
}  // namespace whittle::internal

namespace whittle {

const char* to_string(Feature_kind kind) {
  constexpr std::array names{"hole", "cavity", "bump", "strut", "crack"};
  return names.at(static_cast<std::size_t>(kind));
}

Defeature_report defeature(Scene& scene, const Defeature_options& options) {
  return internal::run(scene.data(), options, false);
}

Defeature_report defeature(Indexed_mesh& mesh, const Defeature_options& options) {
  return internal::run(internal::Mesh_loan(mesh).scene(), options, false);
}

Indexed_mesh colored_by_feature(const Scene& scene, const Defeature_options& options) {
  Scene marked = scene;
  internal::run(marked.data(), options, true);
  Indexed_mesh mesh = marked.mesh();
  mesh.face_groups.clear();
  return mesh;
}

}  // namespace whittle
