// SPDX-License-Identifier: GPL-3.0-or-later
#include <fmt/format.h>

#include "cli/file_job.h"
#include "cli/terminal.h"
#include "whittle/measure.h"

namespace whittle::cli {
namespace {

std::string plain(const Json& value) {
  if (value.is_string()) return printable(value.get<std::string>());
  if (value.is_number_float()) return fmt::format("{:.6g}", value.get<double>());
  if (value.is_boolean()) return value.get<bool>() ? "yes" : "no";
  if (value.is_null() || value.empty()) return "-";
  return value.is_array() ? CLI::detail::join(value, plain, ", ") : value.dump();
}

std::string as_table(const Json& object) {
  std::string text;
  for (const auto& [key, value] : object.items())
    text += fmt::format("{:24}{}\n", key, plain(value));
  return text;
}

template <class T>
Json or_null(const std::optional<T>& value) {
  return value ? Json(*value) : Json();
}

Json to_json(const Description& d) {
  return {{"vertices", d.vertices},
          {"faces", d.faces},
          {"lines", d.lines},
          {"points", d.points},
          {"components", d.components},
          {"border_edges", d.border_edges},
          {"border_loops", d.border_loops},
          {"non_manifold_edges", d.non_manifold_edges},
          {"non_manifold_vertices", d.non_manifold_vertices},
          {"zero_area_faces", d.zero_area_faces},
          {"oriented_manifold", d.oriented_manifold},
          {"euler_characteristic", d.euler_characteristic},
          {"genus", or_null(d.genus)},
          {"low", d.low},
          {"high", d.high},
          {"diagonal", d.diagonal},
          {"area", d.area},
          {"volume", d.volume},
          {"attributes", d.attributes},
          {"materials", d.materials},
          {"images", d.images},
          {"min_angle", d.min_angle},
          {"max_angle", d.max_angle},
          {"faces_under_20_degrees", d.faces_under_20_degrees},
          {"longest_edge", d.longest_edge},
          {"meters_per_unit", or_null(d.meters_per_unit)}};
}

Json to_json(const Comparison& c) {
  const bool has_volume = std::abs(c.volumes[0]) > 1e-12 * std::pow(c.diagonal, 3);
  return {{"diagonal", c.diagonal},
          {"rms", c.rms / c.diagonal},
          {"max", c.max / c.diagonal},
          {"certified_interval", {c.max / c.diagonal, c.certified_max / c.diagonal}},
          {"rms_units", c.rms},
          {"max_units", c.max},
          {"color_rms", or_null(c.color_rms)},
          {"normal_rms", c.normal_rms},
          {"luminance_rms", or_null(c.luminance_rms)},
          {"rms_interval", {c.rms_interval[0] / c.diagonal, c.rms_interval[1] / c.diagonal}},
          {"color_interval", c.color_rms ? Json(c.color_interval) : Json()},
          {"normal_interval", c.normal_interval},
          {"luminance_interval", c.luminance_rms ? Json(c.luminance_interval) : Json()},
          {"volumes", c.volumes},
          {"volume_difference", has_volume ? Json(c.volumes[1] / c.volumes[0] - 1) : Json()}};
}

}  // namespace

Command add_info(CLI::App& app) {
  CLI::App* command = app.add_subcommand("info", "Describe a mesh: size, topology, attributes");
  command->footer("Example: whittle info part.stl");
  struct Arguments {
    std::string input;
    internal::Request request;
  };
  const auto arguments = std::make_shared<Arguments>();
  command->add_option("IN", arguments->input, "The file to read")->required();
  add_flags(*command, internal::info_command, arguments->request);
  return {command, [arguments] {
            Scene scene = read_scene(arguments->input);
            Result result;
            result.warn(scene.warnings());
            // A volume mesher gets the file as it is, with any cracks.
            const std::optional<Solid_check> check = check_solids(scene);
            for (const std::string& sentence : weld(scene, arguments->request.simplify.weld))
              result.warnings.push_back(arguments->input + ": " + sentence);
            result.json = to_json(describe(scene));
            result.text = as_table(result.json);
            result.json["solid_check"] = check ? cli::to_json(*check) : Json();
            if (check) result.text += check->in_words() + "\n";
            return result;
          }};
}

Command add_compare(CLI::App& app) {
  CLI::App* command = app.add_subcommand("compare", "Measure how far two meshes are apart");
  command->footer(
      "rms and max are shares of A's bounding-box diagonal.\nExample: whittle compare scan.ply "
      "light.ply --picture error.png");
  struct Arguments {
    std::array<std::string, 2> inputs;
    internal::Request request;
  };
  const auto arguments = std::make_shared<Arguments>();
  command->add_option("A", arguments->inputs[0], "The original")->required();
  command->add_option("B", arguments->inputs[1], "The mesh to judge")->required();
  add_flags(*command, internal::compare_command, arguments->request);
  command->get_option("--animation")->needs("--time");
  return {command, [arguments] {
            internal::Request& request = arguments->request;
            check_request(request);
            request.compare.threads = request.simplify.threads;
            Scene a = read_scene(arguments->inputs[0], request.reading);
            Scene b = read_scene(arguments->inputs[1], request.reading);
            for (Scene* scene : {&a, &b}) declare_if_unnamed(*scene, request);
            Result result;
            result.warn(a.warnings());
            result.warn(b.warnings());
            try {
              result.json = to_json(compare(a, b, request.compare));
            } catch (const Input_error& error) {
              throw Input_error(fmt::format("{} and {}: {}", arguments->inputs[0],
                                            arguments->inputs[1], error.what()));
            }
            result.text = as_table(result.json);
            Outputs outputs;
            if (request.view) outputs.batch().set_view(*request.view);
            if (!request.picture.empty())
              outputs.batch().write_comparison_picture(a, b, request.picture);
            result.warn(outputs.commit());
            return result;
          }};
}

}  // namespace whittle::cli
