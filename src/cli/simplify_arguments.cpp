// SPDX-License-Identifier: GPL-3.0-or-later
#include "cli/simplify_arguments.h"

#include <fmt/core.h>

#include "cli/terminal.h"
#include "whittle/simplify.h"

namespace whittle::cli {
namespace {

constexpr const char* keeping_group = "What stays, and what goes";

/// To four digits, so that a bound is still one as printed.
double rounded_up(double bound) {
  if (!(bound > 0)) return bound;
  const double unit = std::pow(10.0, std::floor(std::log10(bound)) - 3);
  return std::ceil(bound / unit) * unit;
}

}  // namespace

Choices<Method> method_choices(const std::vector<Method>& methods) {
  Choices<Method> choices;
  for (const Method method : methods) choices.emplace_back(to_string(method), method);
  return choices;
}

void add_patch_flags(CLI::App& app, Patch_options& patches, Cluster_weights& weights) {
  const std::string group = "spbm and face-clustering";
  add_real(app, "--patch-angle", patches.patch_angle,
           "Degrees between a face and its patch (default: 25)")
      ->group(group);
  add_real(app, "--neighbour-angle", patches.neighbour_angle,
           "Degrees between a face and its neighbour (default: 20)")
      ->group(group);
  add_real(app, "--notch-angle", patches.notch_angle,
           "Both, for a face with two edges on the patch (default: 90)")
      ->group(group);
  add_length(app, "--chain-tolerance", patches.chain_tolerance,
             "How far outlines may move (default: 0.5%)")
      ->group(group);
  app.add_flag("--planar", patches.planar, "Only flat patches, within the file's rounding")
      ->group(group);
  add_count(app, "--clusters", patches.clusters, "The number of clusters")->group(group);
  add_real(app, "--orientation-weight", weights.orientation,
           "The weight of like normals in a cluster (default: 0.02)")
      ->group(group);
  add_real(app, "--compactness-weight", weights.compactness,
           "The weight of round clusters (default: 1e-5)")
      ->group(group);
}

void Simplify_arguments::add_target(CLI::App& app) {
  add_count(app, "--faces", options_.faces, "At most this many faces");
  app.add_option_function<std::string>(
         "--ratio",
         [this](const std::string& text) { options_.ratio = parse_share(text, "--ratio"); },
         "At most this share of the faces, as 0.1 or 10%")
      ->type_name("X");
  add_length(app, "--error", options_.error, "No point moves farther than this, certified");
  app.add_option("--error-attribute", options_.error_attribute,
                 "A vertex attribute that lowers --error where it is less")
      ->type_name("NAME")
      ->group(keeping_group);
}

void Simplify_arguments::add_bake(CLI::App& app, const Write_options& write) {
  write_ = &write;
  CLI::Option* flag =
      app.add_flag("--bake", bakes_, "Simplify free of seams, and bake new textures")
          ->group(textures_group);
  add_count(app, "--texture-size", texture_size_, "Texels a side of those (default: as the source)")
      ->needs(flag)
      ->group(textures_group);
}

void Simplify_arguments::add_method(CLI::App& app) {
  add_choice<Effort>(
      app, "--effort", options_.effort,
      {{"fast", Effort::fast}, {"balanced", Effort::balanced}, {"best", Effort::best}},
      "Time against error (default: balanced)");
  app.add_flag("--cad", options_.cad, "Keep a CAD part's planes, sharp edges and bores");
  add_choice<Topology>(
      app, "--topology", options_.topology, {{"keep", Topology::keep}, {"free", Topology::free}},
      "With free, small parts go and gaps close as the count needs (default: keep)");

  app.add_option("--importance", options_.importance,
                 "A vertex attribute: errors near a vertex count that many times")
      ->type_name("NAME")
      ->group(keeping_group);
  app.add_flag("--lock-border", options_.lock_border, "Keep open borders exactly")
      ->group(keeping_group);
  app.add_flag_function(
         "--intersection-free,!--no-intersection-free",
         [this](std::int64_t count) { options_.intersection_free = count > 0; },
         "Make no faces intersect (default with best, and with --error on a clean mesh)")
      ->group(keeping_group);
  app.add_flag("--drop-hidden", options_.drop_hidden,
               "Remove what cannot be seen from outside through an opening of 1%")
      ->group(keeping_group);
  add_length(app, "--drop-parts", smallest_part_, "Remove separate pieces smaller than this")
      ->group(keeping_group);
  add_weld(app, options_.weld);

  const std::string parts = "Simulation and collision";
  app.add_flag("--enclose", options_.enclose, "The result contains the input solid")->group(parts);
  add_real(app, "--min-angle", options_.min_angle,
           "Remesh within --error (default: 0.1%), toward no smaller angle")
      ->type_name("DEGREES")
      ->group(parts);
  add_length(app, "--max-edge", options_.max_edge, "Remesh likewise, with no longer edge")
      ->group(parts);

  const std::string methods = "Methods";
  add_choice<Method>(app, "--method", options_.method,
                     method_choices({all_methods.begin(), all_methods.end()}),
                     "The method (default: quadric)")
      ->group(methods);
  app.add_flag("--plain", options_.plain, "The method as its paper has it")->group(methods);
  add_choice<Engine>(app, "--engine", options_.engine,
                     {{"parallel", Engine::parallel}, {"cgal", Engine::cgal}},
                     "The scheduler (default: parallel)")
      ->group(methods);
  add_count(app, "--threads", options_.threads, "At most this many threads; the result is the same")
      ->group(methods);
  add_real(
      app, "--feature-angle", options_.feature_angle,
      "Edges that bend by more degrees are features, which only shorten (decimate's default: 45)")
      ->group(methods);
  add_patch_flags(app, options_.patches, options_.cluster_weights);
  add_length(app, "--cell-size", options_.cell_size, "The side of a cell, in place of a face count")
      ->group("vertex-clustering");
  add_choice<Representative>(
      app, "--representative", options_.representative,
      {{"quadric", Representative::quadric}, {"weighted", Representative::weighted}},
      "A cell's vertex (default: quadric)")
      ->group("vertex-clustering");

  const std::string group = "Edge collapse";
  add_length(app, "--pair-distance", options_.pair_distance,
             "Vertices this close may merge, so that parts fuse")
      ->group(group);
  memoryless_ = app.add_flag("--memoryless,!--no-memoryless", options_.memoryless,
                             "Judge collapses against the current mesh (default)")
                    ->group(group);
  preserve_volume_ =
      app.add_flag("--preserve-volume,!--no-preserve-volume", options_.preserve_volume,
                   "Keep the enclosed volume at each collapse (default)")
          ->group(group);
  add_choice<Seams>(app, "--seams", options_.seams,
                    {{"auto", Seams::automatic}, {"keep", Seams::keep}, {"ignore", Seams::ignore}},
                    "How firmly seams hold (default: auto)")
      ->group(group);
  app.add_flag_function(
         "--fit,!--no-fit", [this](std::int64_t count) { options_.fit = count > 0; },
         "Fit the result to the original (default, unless fast)")
      ->group(group);
  const auto add_weight = [&](const std::string& name, double& weight, const std::string& what) {
    return add_real(app, "--" + name + "-weight", weight,
                    "The weight of " + what + " (default: " + CLI::detail::to_string(weight) + ")")
        ->group(group);
  };
  Weights& weights = options_.weights;
  add_weight("border", weights.border, "open borders");
  add_weight("seam", weights.seam, "creases, seams and material borders");
  add_weight("color", weights.color, "colours");
  add_weight("normal", weights.normal, "normals");
  add_weight("uv", weights.texcoord, "texture coordinates");
  add_weight("scalar", weights.scalar, "other attributes");
  app.add_option("--attribute-weight", attribute_weights_,
                 "The weight of one attribute, as `info` names it")
      ->type_name("NAME=X")
      ->allow_extra_args(false)
      ->group(group);
}

Simplify_options Simplify_arguments::options() const {
  const bool sums_quadrics =
      options_.plain && (options_.method == Method::gh97 || options_.method == Method::gh98);
  if (sums_quadrics &&
      ((*memoryless_ && options_.memoryless) || (*preserve_volume_ && options_.preserve_volume)))
    throw Option_error(
        "plain, Garland and Heckbert's method is neither memoryless nor volume-preserving");
  Simplify_options options = options_;
  options.progress = progress_bar();
  return options;
}

Report Simplify_arguments::run(Scene& scene, const Simplify_options& options,
                               Result& result) const {
  const std::optional<Bake_options> baking = bake();
  Report report = baking ? simplify_and_bake(scene, options, *baking) : simplify(scene, options);
  result.json["estimated_error"] = report.estimated_error;
  if (report.faces_under_min_angle)
    result.json["faces_under_min_angle"] = *report.faces_under_min_angle;
  if (report.looks_like_cad) {
    result.json["hint"] =
        "this looks like a CAD part: --cad keeps its planes, sharp edges and bores";
    result.text += result.json["hint"].get<std::string>() + "\n";
  }
  if (report.certified_error) {
    result.json["certified_error"] = *report.certified_error;
    result.text += fmt::format("certified error: {:.4g}\n", rounded_up(*report.certified_error));
  }
  return report;
}

void Simplify_arguments::prepare(Scene& scene, const std::filesystem::path& output,
                                 Result& result) const {
  if (options_.cad && is_shaded_format(output)) compute_normals(scene, 180);
  if (smallest_part_)
    result.warnings.push_back(
        "dropped " + std::to_string(drop_small_parts(scene, *smallest_part_)) + " small parts");
  for (const std::string& pair : attribute_weights_) {
    const std::size_t equals = pair.rfind('=');
    if (equals == std::string::npos)
      throw Option_error("--attribute-weight takes NAME=X, not '" + pair + "'");
    scene.set_attribute_weight(pair.substr(0, equals),
                               parse_real(pair.substr(equals + 1), "--attribute-weight"));
  }
}

}  // namespace whittle::cli
