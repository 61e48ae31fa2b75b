// SPDX-License-Identifier: GPL-3.0-or-later
#include <fmt/format.h>

#include <map>

#include "cli/simplify_arguments.h"
#include "whittle/clustering.h"
#include "whittle/simplify.h"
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

void check_clustering(Simplify_options options) {
  options.ratio = 1;
  check_options(options);
  if (options.method == Method::face_clustering && !options.patches.clusters)
    throw Option_error("face-clustering needs --clusters");
  if (options.patches.chain_tolerance && !options.patches.planar)
    throw Option_error("--chain-tolerance changes only planar patches");
}

}  // namespace

Command add_segment(CLI::App& app) {
  CLI::App* command =
      app.add_subcommand("segment", "Colour a mesh by its surfaces, patches or clusters");
  command->footer("Example: whittle segment part.stl surfaces.ply --method surfaces");
  struct Arguments : File_job {
    /// None stands for the surfaces.
    std::optional<Method> method = Method::spbm;
    Simplify_options options;
    std::string picture;
  };
  const auto arguments = std::make_shared<Arguments>();
  arguments->add_arguments(*command);
  add_choice<std::optional<Method>>(*command, "--method", arguments->method,
                                    {{"spbm", Method::spbm},
                                     {"face-clustering", Method::face_clustering},
                                     {"surfaces", std::nullopt}},
                                    "The method (default: spbm)");
  command->add_option("--picture", arguments->picture, "Draw the result")->type_name("OUT.png");
  add_view(*command, arguments->view);
  const std::size_t common_flags = command->get_options().size();
  add_patch_flags(*command, arguments->options.patches, arguments->options.cluster_weights);
  const std::vector<CLI::Option*> flags = command->get_options();
  const std::vector<CLI::Option*> patch_flags(
      flags.begin() + static_cast<std::ptrdiff_t>(common_flags), flags.end());
  return {command, [arguments, patch_flags] {
            arguments->options.method = arguments->method.value_or(Method::spbm);
            for (const CLI::Option* flag : patch_flags) {
              if (!arguments->method && *flag)
                throw Option_error("surfaces cannot honour " + flag->get_name());
            }
            check_clustering(arguments->options);
            arguments->also_writes = [&](Output_batch& batch, const Scene& scene) {
              if (!arguments->picture.empty()) batch.write_picture({&scene}, arguments->picture);
            };
            return arguments->run([&](Scene& scene, Result& result) {
              scene = Scene(arguments->method
                                ? colored_by_cluster(scene.mesh(), arguments->options, result)
                                : colored_by_surface(scene.mesh(), result));
              Report report;
              report.faces_in = report.faces_out = scene.faces();
              return report;
            });
          }};
}

}  // namespace whittle::cli
