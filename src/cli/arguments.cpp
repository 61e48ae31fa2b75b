// SPDX-License-Identifier: GPL-3.0-or-later
#include "cli/arguments.h"

#include <fmt/core.h>

#include <charconv>
#include <numeric>
#include <utility>

#include "cli/terminal.h"
#include "whittle/measure.h"

namespace whittle::cli {
namespace {

std::size_t edit_distance(const std::string& a, const std::string& b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), std::size_t{0});
  for (const char c : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      diagonal = std::exchange(
          row[j], std::min({row[j] + 1, row[j - 1] + 1, diagonal + (c == b[j - 1] ? 0 : 1)}));
    }
  }
  return row.back();
}

std::optional<double> real_of(std::string_view text) {
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size() || !std::isfinite(value))
    return std::nullopt;
  return value;
}

std::optional<double> percentage_of(std::string_view text) {
  return !text.empty() && text.back() == '%' ? real_of(text.substr(0, text.size() - 1))
                                             : std::nullopt;
}

}  // namespace

double parse_real(const std::string& text, const std::string& flag) {
  if (const std::optional<double> value = real_of(text)) return *value;
  throw Option_error(fmt::format("{} takes a number, not '{}'", flag, text));
}

double parse_share(const std::string& text, const std::string& flag) {
  if (const auto percent = percentage_of(text)) return *percent / 100;
  return parse_real(text, flag);
}

std::size_t parse_count(const std::string& text, const std::string& flag) {
  const bool digits = !text.empty() && text.size() < 16 &&
                      text.find_first_not_of("0123456789") == std::string::npos;
  if (!digits || std::stoull(text) == 0)
    throw Option_error(flag + " takes a whole number of at least 1, not '" + text + "'");
  return std::stoull(text);
}

CLI::Option* add_list(CLI::App& app, const std::string& flag,
                      const std::function<void(const std::string&)>& take,
                      const std::string& help) {
  const auto store = [take](const std::string& text) {
    for (const std::string& item : CLI::detail::split(text, ',')) take(item);
  };
  return app.add_option_function<std::string>(flag, store, help);
}

Length parse_length(const std::string& text, const std::string& flag) {
  const std::optional<double> percent = percentage_of(text);
  const std::optional<double> value = percent ? percent : real_of(text);
  if (!value)
    throw Option_error(
        fmt::format("{} takes a number in the model's own units (0.5) or a share of its diagonal "
                    "(0.1%), not '{}'",
                    flag, text));
  if (*value < 0)
    throw Option_error(fmt::format("{} takes a length, which cannot be negative", flag));
  return percent ? Length::percent(*value) : Length::units(*value);
}

CLI::Option* add_length(CLI::App& app, const std::string& flag, std::optional<Length>& value,
                        const std::string& help) {
  return app
      .add_option_function<std::string>(
          flag, [&value, flag](const std::string& text) { value = parse_length(text, flag); }, help)
      ->type_name("LENGTH");
}

std::string unknown_word(const std::string& what, const std::string& word,
                         const std::vector<std::string>& known) {
  const auto nearest =
      std::min_element(known.begin(), known.end(), [&](const std::string& a, const std::string& b) {
        return edit_distance(word, a) < edit_distance(word, b);
      });
  const bool near = nearest != known.end() &&
                    edit_distance(word, *nearest) <= std::max<std::size_t>(2, word.size() / 3);
  return fmt::format("'{}' is no {}.{}", word, what,
                     near ? fmt::format(" Did you mean '{}'?", *nearest) : "");
}

void add_view(CLI::App& app, std::optional<Position>& direction) {
  const auto store = [&direction](const std::string& text) {
    const std::vector<std::string> numbers = CLI::detail::split(text, ',');
    if (numbers.size() != 3)
      throw Option_error("--view takes a direction, such as 1,-1,1, not '" + text + "'");
    direction = Position{parse_real(numbers[0], "--view"), parse_real(numbers[1], "--view"),
                         parse_real(numbers[2], "--view")};
  };
  app.add_option_function<std::string>("--view", store,
                                       "The direction from which the picture looks")
      ->type_name("X,Y,Z")
      ->needs("--picture");
}

void add_weld(CLI::App& app, std::optional<Length>& tolerance) {
  const auto store = [&tolerance](const std::string& text) {
    tolerance = parse_length(text == "off" ? "0" : text, "--weld");
  };
  app.add_option_function<std::string>(
         "--weld", store, "Close cracks up to this width (default: the file's rounding)")
      ->type_name("LENGTH|off")
      ->group(files_group);
}

void add_frame(CLI::App& app, Declared_frame& frame) {
  add_choice<std::optional<double>>(
      app, "--unit", frame.meters_per_unit,
      {{"m", 1}, {"cm", 0.01}, {"mm", 0.001}, {"in", 0.0254}, {"ft", 0.3048}},
      "The unit of an input that names none (default: m)")
      ->group(files_group);
  add_choice<bool>(app, "--up", frame.z_up, {{"y", false}, {"z", true}},
                   "The input's up axis, which glTF gets as y (default: y)")
      ->group(files_group);
}

void add_file_forms(CLI::App& app, Declared_frame& frame, Write_options& write) {
  add_frame(app, frame);
  add_choice<Compression>(app, "--compress", write.compression,
                          {{"none", Compression::none},
                           {"meshopt", Compression::meshopt},
                           {"draco", Compression::draco}},
                          write.compression == Compression::as_input
                              ? "For glTF (default: as the input)"
                              : "For glTF (default: none)")
      ->group(files_group);
  add_choice<std::optional<Texture_format>>(app, "--texture-format", write.texture_format,
                                            {{"png", Texture_format::png},
                                             {"jpeg", Texture_format::jpeg},
                                             {"webp", Texture_format::webp}},
                                            "The images' format (default: as the input)")
      ->group(files_group);
}

void File_job::add_arguments(CLI::App& app) {
  app.add_option("IN", input, "The file to read")->required();
  app.add_option("OUT", output, "The file to write; its extension names the format")->required();
  app.add_flag("--ascii", write.ascii, "Write PLY or STL as text")->group(files_group);
  add_file_forms(app, frame, write);
  add_length(
      app, "--tessellation", tessellation,
      "For STEP: how far triangles may lie from its faces (default: a fifth of --error, or 0.02%)")
      ->group(files_group);
  app.add_flag("--fuse", fuses, "For STEP: unite the solids, as a volume mesher needs")
      ->group(files_group);
}

Result File_job::run(const std::function<Report(Scene&, Result&)>& change) const {
  if (!writes) check_output(output, write);
  Lap_timer timer;
  Result result;
  Scene scene = reads ? reads() : read_input();
  declare_frame(scene, frame);
  const double read_seconds = timer.lap();
  const auto probe = measures ? std::make_optional<Surface_probe>(scene, threads) : std::nullopt;
  auto staged = std::make_unique<Output_batch>();
  Output_batch& batch = *staged;
  batch.protect(scene);
  if (view) batch.set_view(*view);
  if (rounds_first) round_for_output(scene, output, write);
  result.warn(scene.warnings());
  const Report report = naming_input(input, [&] { return change(scene, result); });
  for (const std::string& warning : report.warnings)
    result.warnings.push_back(input + ": " + warning);
  const double change_seconds = timer.lap();
  Outputs outputs(std::move(staged));
  if (writes) {
    writes(batch);
  } else {
    batch.write_scene(scene, output, write);
  }
  if (also_writes) also_writes(batch, scene);
  result.warn(outputs.commit());
  const double write_seconds = timer.lap();

  Json json{{"faces_in", report.faces_in},
            {"faces_out", report.faces_out},
            {"stop_reason", to_string(report.stop_reason)}};
  json.update(result.json);
  json["seconds"] = {
      {"read", read_seconds}, {"simplify", change_seconds}, {"write", write_seconds}};
  if (const auto distances = probe ? probe->distances_to(scene) : std::nullopt) {
    json["rms_units"] = distances->rms;
    json["max_units"] = distances->max;
    json["seconds"]["measure"] = timer.lap();
    result.text += fmt::format("error in the model's units, at samples: rms {:.3g}, max {:.3g}\n",
                               distances->rms, distances->max);
  }
  result.json = std::move(json);
  result.text += fmt::format("{}: {} -> {} faces in {:.2f} s\n", printable(output), report.faces_in,
                             report.faces_out, read_seconds + change_seconds + write_seconds);
  return result;
}

}  // namespace whittle::cli
