// SPDX-License-Identifier: GPL-3.0-or-later
#include <fmt/format.h>

#include <map>

#include "cli/file_job.h"
#include "whittle/clustering.h"
#include "whittle/surfaces.h"

namespace whittle::cli {
namespace {

Json to_json(const Recognised_surface& surface) {
  Json json{{"kind", to_string(surface.kind)}, {"area", surface.area}};
  if (surface.kind == Surface_kind::free_form) return json;
  json["origin"] = surface.origin;
  if (surface.kind != Surface_kind::sphere) json["axis"] = surface.axis;
  if (surface.radius > 0) json["radius"] = surface.radius;
  if (surface.minor_radius > 0) json["minor_radius"] = surface.minor_radius;
  if (surface.half_angle > 0) json["half_angle"] = surface.half_angle;
  if (surface.kind != Surface_kind::plane) json["concave"] = surface.concave;
  return json;
}

Json to_json(const Recognised_curve& curve) {
  Json json{{"kind", to_string(curve.kind)},
            {"surfaces", curve.surfaces},
            {"sharp", curve.sharp},
            {"vertices", curve.vertices}};
  if (curve.kind != Curve_kind::free_form)
    json.update({{"origin", curve.origin}, {"axis", curve.axis}});
  if (curve.kind == Curve_kind::circle) json["radius"] = curve.radius;
  return json;
}

/// Each kind has a hue, and each surface a shade of it.
Indexed_mesh colored_by_surface(const Indexed_mesh& mesh, Result& result) {
  constexpr std::array<Position, 6> hues{{{0.8, 0.8, 0.8},
                                          {0.35, 0.6, 1},
                                          {1, 0.8, 0.25},
                                          {0.8, 0.45, 0.95},
                                          {0.35, 0.85, 0.45},
                                          {1, 0.35, 0.3}}};
  const Surface_segmentation found = recognise_surfaces(mesh);
  Indexed_mesh colored = colored_by_label(mesh, found.labels);
  auto channel = colored.face_attributes[0].values.begin();
  for (const Index label : found.labels) {
    for (const double hue : hues[static_cast<std::size_t>(found.surfaces[label].kind)])
      *channel++ = hue * (0.85 + 0.15 * std::sin(2.4 * label));
  }
  result.json = {{"clusters", found.surfaces.size()},
                 {"surfaces", Json::array()},
                 {"curves", Json::array()},
                 {"corners", found.corners}};
  std::map<Surface_kind, std::pair<std::size_t, double>> kinds;
  double total = 0;
  for (const Recognised_surface& surface : found.surfaces) {
    result.json["surfaces"].push_back(to_json(surface));
    ++kinds[surface.kind].first;
    kinds[surface.kind].second += surface.area;
    total += surface.area;
  }
  for (const Recognised_curve& curve : found.curves)
    result.json["curves"].push_back(to_json(curve));
  for (const auto& [kind, sum] : kinds)
    result.text += fmt::format("{:10}{:6} surfaces, {:5.1f}% of the area\n", to_string(kind),
                               sum.first, total > 0 ? 100 * sum.second / total : 0);
  return colored;
}

Indexed_mesh colored_by_cluster(const Indexed_mesh& mesh, const Simplify_options& options,
                                Result& result) {
  const std::vector<Index> labels =
      options.patches.clusters
          ? Face_hierarchy(mesh, options.cluster_weights).cut(*options.patches.clusters)
          : Patches(mesh, options.patches).labels();
  result.json["clusters"] = *std::max_element(labels.begin(), labels.end()) + 1;
  result.text = result.json["clusters"].dump() + " clusters\n";
  return colored_by_label(mesh, labels);
}

/// Returns whether it asks for the recognised surfaces.
bool choose_method(internal::Request& request) {
  Simplify_options& options = request.simplify;
  options.method =
      request.segmentation == "face-clustering" ? Method::face_clustering : Method::spbm;
  const bool finds_surfaces = request.segmentation == "surfaces";
  for (const internal::Option& option : internal::option_table(request)) {
    const bool is_for_patches =
        !option.rules.empty() && option.rules[0].kind == internal::Rule::Kind::needs_method;
    if (finds_surfaces && is_for_patches && request.given.count(option.name) > 0)
      throw Option_error("--method surfaces cannot honour --" + option.name +
                         "; use --method spbm or face-clustering");
  }
  if (options.method == Method::face_clustering && !options.patches.clusters)
    throw Option_error("face-clustering needs --clusters");
  if (options.patches.chain_tolerance && !options.patches.planar)
    throw Option_error("--chain-tolerance changes only planar patches");
  return finds_surfaces;
}

}  // namespace

Command add_segment(CLI::App& app) {
  CLI::App* command =
      app.add_subcommand("segment", "Colour a mesh by its surfaces, patches or clusters");
  command->footer("Example: whittle segment part.stl surfaces.ply --method surfaces");
  const auto job = File_job::of(*command, internal::segment_command);
  return {command, [job] {
            const bool finds_surfaces = choose_method(job->request);
            job->also_writes = [&](Output_batch& batch, const Scene& scene) {
              if (!job->request.picture.empty())
                batch.write_picture({&scene}, job->request.picture);
            };
            return job->run([&](Scene& scene, Result& result) {
              scene = Scene(finds_surfaces
                                ? colored_by_surface(scene.mesh(), result)
                                : colored_by_cluster(scene.mesh(), job->request.simplify, result));
              Report report;
              report.faces_in = report.faces_out = scene.faces();
              return report;
            });
          }};
}

}  // namespace whittle::cli
