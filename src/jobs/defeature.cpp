// SPDX-License-Identifier: GPL-3.0-or-later
#include "whittle/defeature.h"

#include <fmt/core.h>

#include "clustering/planar_remesh.h"
#include "defeature/workpiece.h"
#include "jobs/mesh_loan.h"
#include "jobs/options.h"
#include "jobs/prepared_scene.h"
#include "jobs/subset_collapse.h"
#include "mesh/normals.h"
#include "mesh/rounding.h"
#include "mesh/validate.h"
#include "support/parallel.h"
#include "support/stopwatch.h"
#include "whittle/internal/compiled_jobs.h"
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

void check_defeature_options(const Defeature_options& options) {
  for (const auto& length : {std::optional(options.size), options.max_depth, options.max_height,
                             options.planar_tolerance})
    check_length(length, "a size, limit or tolerance");
  if (options.threads == 0U) throw Option_error("the number of threads must be at least 1");
}

void check_ids(const Defeature_options& options, std::size_t features) {
  for (const auto* ids : {&options.keep, &options.remove}) {
    for (const std::size_t id : *ids) {
      if (id == 0 || id > features)
        throw Option_error(fmt::format("there is no feature {}; the mesh has {}", id, features));
    }
  }
}

/// The options, with every length in the mesh's own units.
Defeature_options local_options(Defeature_options options, const Goal& goal,
                                const Reduction& mesh) {
  options.size = goal.local(options.size, mesh);
  for (std::optional<Length>* length :
       {&options.max_depth, &options.max_height, &options.planar_tolerance}) {
    if (*length) *length = goal.local(**length, mesh);
  }
  if (!options.planar_tolerance)
    options.planar_tolerance = Length::units(planar_tolerance(mesh.input->positions));
  return options;
}

void remove_features(Workpiece& piece) {
  close_cracks(piece);
  remove_rimmed_features(piece);
  // Closing a tunnel can leave pits that now have a rim of their own.
  if (close_tunnels(piece)) remove_rimmed_features(piece);
  remove_voids(piece);
}

void add_to_report(Feature feature, Defeature_report& report) {
  if (feature.reason == unsafe_reason)
    report.warnings.push_back(
        fmt::format("{} {} stays: {}", to_string(feature.kind), feature.id, feature.reason));
  report.features.push_back(std::move(feature));
}

/// With `only_marks`, the scene keeps its features and gets face colours that show them.
Defeature_report defeature_scene(Scene_data& scene, const Defeature_options& options,
                                 bool only_marks) {
  for (const Part& part : scene.parts) validate(part.mesh);
  Defeature_report report;
  report.faces_in = scene.faces();
  Prepared_scene prepared(scene, options.weld, true);
  report.warnings = prepared.repairs().describe();
  const Goal goal{std::nullopt, prepared.box()};
  for (std::size_t i = 0; i < prepared.reductions().size(); ++i) {
    Reduction& mesh = prepared.reductions()[i];
    Workpiece piece(*mesh.input, local_options(options, goal, mesh), report.features.size() + 1);
    remove_features(piece);
    for (Feature feature : piece.features()) {
      feature.center = prepared.in_world(scene, i, feature.center);
      feature.diameter *= goal.scale_of(mesh);
      feature.depth *= goal.scale_of(mesh);
      add_to_report(std::move(feature), report);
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
  check_ids(options, report.features.size());
  if (!only_marks) prepared.restore(scene);
  report.faces_out = scene.faces();
  return report;
}

/// What every form of `defeature` does around its own `job()`.
template <class Job>
Defeature_report run_job(const Defeature_options& options, const Job& job) {
  const Stopwatch stopwatch;
  check_defeature_options(options);
  Defeature_report report;
  with_thread_limit(options.threads, [&] { report = job(); });
  report.seconds = stopwatch.seconds();
  return report;
}

Defeature_report run(Scene_data& scene, const Defeature_options& options, bool only_marks) {
  return run_job(options, [&] { return defeature_scene(scene, options, only_marks); });
}

}  // namespace

Defeature_report defeature_wedge_mesh(Wedge_mesh mesh, const Defeature_options& options,
                                      std::optional<Reduced_mesh>& result) {
  return run_job(options, [&] {
    refuse_weld(options.weld);
    make_ready(mesh, {});
    Defeature_report report;
    report.faces_in = mesh.triangles.size();
    if (!mesh.triangles.empty()) {
      const Goal goal{std::nullopt, bounding_box(mesh.positions, mesh.triangles)};
      Workpiece piece(mesh, local_options(options, goal, {&mesh, model_size_of(mesh), 1}), 1);
      remove_features(piece);
      for (const Feature& feature : piece.features()) add_to_report(feature, report);
      result = finished(piece);
      fill_facet_normals(result->mesh);
      report.faces_out = result->mesh.triangles.size();
    }
    check_ids(options, report.features.size());
    return report;
  });
}

}  // namespace whittle::internal

namespace whittle {

const char* to_string(Feature_kind kind) {
  constexpr std::array names{"hole", "cavity", "bump", "strut", "crack"};
  return names.at(static_cast<std::size_t>(kind));
}

Defeature_report defeature(Scene& scene, const Defeature_options& options) {
  return internal::run(internal::data_of(scene), options, false);
}

Defeature_report defeature(Indexed_mesh& mesh, const Defeature_options& options) {
  return internal::run(internal::Mesh_loan(mesh).scene(), options, false);
}

Indexed_mesh colored_by_feature(const Scene& scene, const Defeature_options& options) {
  Scene marked = scene;
  internal::run(internal::data_of(marked), options, true);
  Indexed_mesh mesh = marked.mesh();
  mesh.face_groups.clear();
  return mesh;
}

}  // namespace whittle
