// SPDX-License-Identifier: GPL-3.0-or-later
#include "whittle/defeature.h"

#include <fmt/format.h>
#include <boost/algorithm/string/join.hpp>

#include "defeature/removal.h"
#include "defeature/workpiece.h"
#include "mesh/rounding.h"
#include "options/check.h"
#include "pipeline/exact_defeature.h"
#include "pipeline/mesh_loan.h"
#include "pipeline/pipeline.h"
#include "support/progress.h"
#include "whittle/internal/compiled_jobs.h"
#include "whittle/scene.h"

namespace whittle::internal {
namespace {

/// It only repairs. A shared wall is glued, so that neither side of it changes.
Plan checked_plan(const Defeature_options& options) {
  Request request;
  request.features = options;
  request.feature_size = options.size;
  request.simplify.weld = options.weld;
  request.simplify.threads = options.threads;
  check_ranges(request);
  Plan plan;
  plan.repair = {options.weld};
  plan.keep.walls = true;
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

void warn_of_features_that_resist(Defeature_report& report) {
  std::vector<std::string> blends;
  for (const Feature& feature : report.features) {
    if (feature.reason == blend_reason) {
      blends.push_back(std::to_string(feature.id));
    } else if (has_resisted(feature)) {
      report.warnings.push_back(
          fmt::format("{} {} stays: {}", to_string(feature.kind), feature.id, feature.reason));
    }
  }
  if (blends.size() == 1)
    report.warnings.push_back(fmt::format("blend {} stays: {}", blends[0], blend_reason));
  if (blends.size() > 1)
    report.warnings.push_back(
        fmt::format("the blends {} stay, since the surfaces beside them cannot be extended to meet",
                    boost::join(blends, ", ")));
}

using Finish = std::function<void(std::size_t, const Workpiece&)>;

/// Finds and removes the features of each mesh. `finish` gets each workpiece, with its number.
Defeature_report defeature_each(Pipeline& pipeline, const Defeature_options& options,
                                const Finish& finish) {
  Prepared_scene& prepared = pipeline.prepared();
  const Goal goal{std::nullopt, prepared.box()};
  std::vector<Feature> features;
  bool shares_walls = false;
  for (std::size_t i = 0; i < prepared.reductions().size(); ++i) {
    shares_walls = shares_walls || prepared.mesh(i).has_glued_solids();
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
  if (shares_walls)
    report.warnings.emplace_back(
        "its solids share walls, and a feature that another solid touches stays and is not listed");
  report.features = std::move(features);
  return report;
}

/// For each of its features, the labels of the faces that are wholly its own.
void add_faces_of_features(const Workpiece& piece, const Prepared_mesh& prepared,
                           std::vector<std::vector<Index>>& faces) {
  std::map<double, Index> owner_of_label;
  for (Index f = 0; f < piece.owners().size(); ++f) {
    const std::optional<double> label = prepared.label_of(f);
    if (!label || !(*label >= 0 && *label < no_index)) continue;
    Index& owner = owner_of_label.try_emplace(*label, piece.owners()[f]).first->second;
    if (owner != piece.owners()[f]) owner = no_index;
  }
  const std::size_t first = faces.size();
  faces.resize(first + piece.features().size());
  for (const auto& [label, owner] : owner_of_label) {
    if (owner != no_index) faces[first + owner].push_back(static_cast<Index>(label));
  }
}

template <class Target>
Defeature_report defeature_into(Pipeline& pipeline, const Defeature_options& options,
                                Target& target, std::vector<std::vector<Index>>& faces) {
  Prepared_scene& prepared = pipeline.prepared();
  Defeature_report report =
      defeature_each(pipeline, options, [&](std::size_t i, const Workpiece& piece) {
        prepared.reductions()[i].output = finished(piece);
        add_faces_of_features(piece, prepared.mesh(i), faces);
      });
  prepared.restore().put_into(target);
  return report;
}

/// The frame of a job. `remove` gets a log in which it only has to note the repair.
template <class Remove>
Defeature_report defeaturing(std::size_t faces, const Defeature_options& options,
                             const Remove& remove) {
  const Plan plan = checked_plan(options);
  return run_job(options.threads, options.progress, faces, [&] {
    Stage_log log;
    Defeature_report report = remove(plan, log);
    warn_of_features_that_resist(report);
    log.note("defeature", report.faces_out);
    report.stages = log.take();
    return report;
  });
}

Defeature_report defeature_scene(Scene_data& scene, const Defeature_options& options) {
  return defeaturing(scene.faces(), options, [&](const Plan& plan, Stage_log& log) {
    const Mesh_defeaturing on_mesh = [&](const Scene_data& input, const Defeature_options& own) {
      Defeatured result{input, {}, {}};
      Pipeline pipeline(input, plan, log);
      if (&input == &scene) log.note("repair", faces_in(pipeline.prepared().reductions()));
      result.report = defeature_into(pipeline, own, result.scene, result.faces);
      return result;
    };
    Defeatured result;
    as_step(scene.step ? 0.4 : 1, [&] { result = on_mesh(scene, options); });
    if (scene.step) retry_on_exact_solids(scene, options, on_mesh, result);
    scene = std::move(result.scene);
    scene.defeatured = true;
    return result.report;
  });
}

/// Replaces the mesh's attributes by face colours that show the workpiece's features.
void mark_features(const Workpiece& piece, const Prepared_mesh& prepared,
                   const std::vector<Feature>& outcome, Indexed_mesh& mesh) {
  mesh.attributes.clear();
  mesh.face_attributes = {{"color", Attribute_kind::color, 3,
                           std::vector<double>(3 * mesh.triangles.size(), 0.85), std::nullopt,
                           Scalar_type::uint8}};
  for (Index f = 0; f < piece.owners().size(); ++f) {
    if (piece.owners()[f] == no_index) continue;
    const Feature& own = piece.features()[piece.owners()[f]];
    const Vec3 color = (outcome.empty() ? own : outcome.at(own.id - 1)).removed
                           ? Vec3{0.95, 0.25, 0.2}
                           : Vec3{0.35, 0.55, 0.95};
    std::copy(color.begin(), color.end(),
              &mesh.face_attributes[0].values[3 * std::size_t{prepared.input_face(f)}]);
  }
}

}  // namespace

Defeature_report defeature_wedge_mesh(Wedge_mesh mesh, const Defeature_options& options,
                                      std::optional<Reduced_mesh>& result) {
  return defeaturing(mesh.triangles.size(), options, [&](const Plan& plan, Stage_log& log) {
    Pipeline pipeline(std::move(mesh), plan, log);
    log.note("repair", faces_in(pipeline.prepared().reductions()));
    std::vector<std::vector<Index>> faces;
    return defeature_into(pipeline, options, result, faces);
  });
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
  return internal::defeature_scene(internal::data_of(scene), options);
}

Defeature_report defeature(Indexed_mesh& mesh, const Defeature_options& options) {
  return internal::defeature_scene(internal::Mesh_loan(mesh).scene(), options);
}

Indexed_mesh colored_by_feature(const Scene& scene, const Defeature_options& options) {
  using namespace internal;
  const Plan plan = checked_plan(options);
  Scene marked = scene;
  // Only a whole run tells what the exact solids let go.
  std::vector<Feature> outcome;
  if (data_of(scene).step) outcome = defeature(marked, options).features;
  marked = scene;
  run_job(options.threads, options.progress, scene.faces(), [&] {
    Stage_log log;
    Pipeline pipeline(data_of(scene), plan, log);
    const Prepared_scene& prepared = pipeline.prepared();
    return defeature_each(pipeline, options, [&](std::size_t i, const Workpiece& piece) {
      mark_features(piece, prepared.mesh(i), outcome, data_of(marked).parts[prepared.part(i)].mesh);
    });
  });
  Indexed_mesh mesh = marked.mesh();
  mesh.face_groups.clear();
  return mesh;
}

}  // namespace whittle
