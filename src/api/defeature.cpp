// SPDX-License-Identifier: GPL-3.0-or-later
#include "whittle/defeature.h"

#include <fmt/core.h>

#include "api/mesh_loan.h"
#include "api/pipeline.h"
#include "api/requests.h"
#include "defeature/workpiece.h"
#include "mesh/rounding.h"
#include "support/progress.h"
#include "whittle/internal/compiled_jobs.h"
#include "whittle/scene.h"

namespace whittle::internal {
namespace {

/// It only repairs.
Plan checked_plan(const Defeature_options& options) {
  Request request;
  request.features = options;
  request.feature_size = options.size;
  request.simplify.weld = options.weld;
  request.simplify.threads = options.threads;
  check_ranges(request);
  Plan plan;
  plan.repair = {options.weld};
  return plan;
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
       {&options.max_depth, &options.max_height, &options.planar_tolerance, &options.blends,
        &options.hole_size, &options.cavity_size, &options.bump_size}) {
    if (*length) *length = goal.local(**length, mesh);
  }
  if (!options.planar_tolerance)
    options.planar_tolerance = Length::units(planar_tolerance(mesh.input->positions));
  return options;
}

void add_to_report(Feature feature, Defeature_report& report) {
  if (feature.reason == unsafe_reason)
    report.warnings.push_back(
        fmt::format("{} {} stays: {}", to_string(feature.kind), feature.id, feature.reason));
  report.features.push_back(std::move(feature));
}

using Finish = std::function<void(std::size_t, const Workpiece&)>;

/// Finds and removes the features of each mesh. `finish` gets each workpiece, with its number.
Defeature_report defeature_each(Pipeline& pipeline, const Defeature_options& options,
                                const Finish& finish) {
  Prepared_scene& prepared = pipeline.prepared();
  const Goal goal{std::nullopt, prepared.box()};
  std::vector<Feature> features;
  for (std::size_t i = 0; i < prepared.reductions().size(); ++i) {
    const Reduction& mesh = prepared.reductions()[i];
    std::vector<Feature> own;
    as_step(share_of_step(i, prepared.reductions().size()), [&] {
      Workpiece piece(*mesh.input, local_options(options, goal, mesh), features.size() + 1);
      remove_features(piece);
      finish(i, piece);
      own = piece.features();
    });
    for (Feature& feature : own) {
      feature.center = mesh.placements[0].point(feature.center);
      feature.diameter *= goal.scale_of(mesh);
      feature.depth *= goal.scale_of(mesh);
      if (feature.bore) {
        const Transform& placement = mesh.placements[0];
        const Vec3 center = placement.point(feature.bore->center);
        feature.bore = {
            feature.bore->diameter * goal.scale_of(mesh), center,
            normalized(placement.point(feature.bore->center + feature.bore->axis) - center)};
      }
      features.push_back(std::move(feature));
    }
  }
  check_ids(options, features.size());
  Defeature_report report{pipeline.report(), {}};
  for (const auto& size : {std::optional(options.size), options.blends, options.hole_size,
                           options.cavity_size, options.bump_size}) {
    const double diagonal = goal.box.diagonal();
    if (!size || !(size->in_units(diagonal) > diagonal)) continue;
    report.warnings.push_back(fmt::format(
        "the size {:.4g} is above the whole part, which is {:.4g} across; check the units",
        size->in_units(diagonal), diagonal));
    break;
  }
  for (Feature& feature : features) add_to_report(std::move(feature), report);
  return report;
}

template <class Input, class Target>
Defeature_report defeature_into(Input&& input, std::size_t faces, const Defeature_options& options,
                                Target& target) {
  const Plan plan = checked_plan(options);
  return run_job(options.threads, options.progress, faces, [&] {
    Stage_log log;
    Pipeline pipeline(std::forward<Input>(input), plan, log);
    log.note("repair", faces_in(pipeline.prepared().reductions()));
    Defeature_report report =
        defeature_each(pipeline, options, [&](std::size_t i, const Workpiece& piece) {
          pipeline.prepared().reductions()[i].output = finished(piece);
        });
    pipeline.prepared().restore().put_into(target);
    log.note("defeature", report.faces_out);
    report.stages = log.take();
    if constexpr (std::is_same_v<Target, Scene_data>) target.defeatured = true;
    return report;
  });
}

/// Replaces the mesh's attributes by face colours that show the workpiece's features.
void mark_features(const Workpiece& piece, const Prepared_mesh& prepared, Indexed_mesh& mesh) {
  mesh.attributes.clear();
  mesh.face_attributes = {{"color", Attribute_kind::color, 3,
                           std::vector<double>(3 * mesh.triangles.size(), 0.85), std::nullopt,
                           Scalar_type::uint8}};
  for (Index f = 0; f < piece.owners().size(); ++f) {
    if (piece.owners()[f] == no_index) continue;
    const Vec3 color = piece.features()[piece.owners()[f]].removed ? Vec3{0.95, 0.25, 0.2}
                                                                   : Vec3{0.35, 0.55, 0.95};
    std::copy(color.begin(), color.end(),
              &mesh.face_attributes[0].values[3 * std::size_t{prepared.input_face(f)}]);
  }
}

}  // namespace

Defeature_report defeature_wedge_mesh(Wedge_mesh mesh, const Defeature_options& options,
                                      std::optional<Reduced_mesh>& result) {
  const std::size_t faces = mesh.triangles.size();
  return defeature_into(std::move(mesh), faces, options, result);
}

Defeature_options defeature_options_of(const Request& request) {
  Defeature_options options = request.features;
  if (!request.feature_size && !options.blends && !options.hole_size && !options.cavity_size &&
      !options.bump_size)
    throw Option_error("--size is required, unless --blends or the size of one kind is given");
  options.size = request.feature_size.value_or(options.size);
  const std::vector<std::string>& kinds = request.feature_kinds;
  const auto goes = [&](const char* kind) {
    return kinds.empty() || std::count(kinds.begin(), kinds.end(), kind) > 0;
  };
  options.holes = goes("holes");
  options.bumps = goes("bumps");
  options.cavities = goes("cavities");
  options.weld = request.simplify.weld;
  options.threads = request.simplify.threads;
  options.progress = request.simplify.progress;
  return options;
}

std::vector<std::string> drop_parts_first(Scene& scene, Request& request) {
  const std::optional<Length> size = std::exchange(request.drop_parts, std::nullopt);
  if (!size) return {};
  return {fmt::format("dropped {} small parts", drop_small_parts(scene, *size))};
}

}  // namespace whittle::internal

namespace whittle {

const char* to_string(Feature_kind kind) {
  constexpr std::array names{"hole", "cavity", "bump", "strut", "crack", "fillet", "chamfer"};
  return names.at(static_cast<std::size_t>(kind));
}

const char* to_string(Healing healing) {
  constexpr std::array names{"none", "extension", "membrane"};
  return names.at(static_cast<std::size_t>(healing));
}

Defeature_report defeature(Scene& scene, const Defeature_options& options) {
  return internal::defeature_into(internal::data_of(scene), scene.faces(), options,
                                  internal::data_of(scene));
}

Defeature_report defeature(Indexed_mesh& mesh, const Defeature_options& options) {
  internal::Mesh_loan loan(mesh);
  return internal::defeature_into(loan.scene(), loan.scene().faces(), options, loan.scene());
}

Indexed_mesh colored_by_feature(const Scene& scene, const Defeature_options& options) {
  using namespace internal;
  const Plan plan = checked_plan(options);
  Scene marked = scene;
  run_job(options.threads, options.progress, scene.faces(), [&] {
    Stage_log log;
    Pipeline pipeline(data_of(scene), plan, log);
    const Prepared_scene& prepared = pipeline.prepared();
    return defeature_each(pipeline, options, [&](std::size_t i, const Workpiece& piece) {
      mark_features(piece, prepared.mesh(i), data_of(marked).parts[prepared.part(i)].mesh);
    });
  });
  Indexed_mesh mesh = marked.mesh();
  mesh.face_groups.clear();
  return mesh;
}

}  // namespace whittle
