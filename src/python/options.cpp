// SPDX-License-Identifier: GPL-3.0-or-later
#include "python/options.h"

#include "python/arrays.h"

namespace whittle::python {
namespace {

void take_weights(Keywords& keywords, Simplify_options& options) {
  keywords.take("border_weight", options.weights.border);
  keywords.take("seam_weight", options.weights.seam);
  keywords.take("color_weight", options.weights.color);
  keywords.take("normal_weight", options.weights.normal);
  keywords.take("uv_weight", options.weights.texcoord);
  keywords.take("scalar_weight", options.weights.scalar);
  keywords.take("orientation_weight", options.cluster_weights.orientation);
  keywords.take("compactness_weight", options.cluster_weights.compactness);
}

void take_patches(Keywords& keywords, Patch_options& patches) {
  keywords.take("patch_angle", patches.patch_angle);
  keywords.take("neighbour_angle", patches.neighbour_angle);
  keywords.take("notch_angle", patches.notch_angle);
  keywords.take("chain_tolerance", patches.chain_tolerance);
  keywords.take("planar", patches.planar);
  keywords.take("clusters", patches.clusters);
}

void take_constraints(Keywords& keywords, Simplify_options& options) {
  const auto take_indices = [&](const char* keyword, auto& rows) {
    const py::object given = keywords.pop(keyword);
    if (!given.is_none()) rows = index_rows<std::decay_t<decltype(rows[0])>>(given, keyword);
    return !given.is_none();
  };
  take_indices("locked_vertices", options.locked_vertices);
  take_indices("constrained_edges", options.constrained_edges);
  take_indices("feature_edges", options.feature_edges);
  if (std::vector<Index> faces; take_indices("region", faces)) options.region = std::move(faces);
  keywords.take("feature_angle", options.feature_angle);
  keywords.take("importance", options.importance);
  keywords.take("lock_border", options.lock_border);
  keywords.take("intersection_free", options.intersection_free);
  keywords.take("cad", options.cad);
  keywords.take("enclose", options.enclose);
  keywords.take("min_angle", options.min_angle);
  keywords.take("max_edge", options.max_edge);
  keywords.take("drop_hidden", options.drop_hidden);
  keywords.take("topology", options.topology, {{"keep", Topology::keep}, {"free", Topology::free}});
  keywords.take("seams", options.seams,
                {{"auto", Seams::automatic}, {"keep", Seams::keep}, {"ignore", Seams::ignore}});
}

std::optional<Length> take_weld(Keywords& keywords) {
  const py::object given = keywords.pop("weld");
  if (given.is_none()) return std::nullopt;
  return given.equal(py::str("off")) ? Length::units(0) : converted<Length>(given, "weld");
}

}  // namespace

Simplify_options take_method(Keywords& keywords) {
  Simplify_options options;
  Choices<Method> methods;
  for (const Method method : all_methods) methods.emplace_back(to_string(method), method);
  keywords.take("method", options.method, methods);
  keywords.take("effort", options.effort,
                {{"fast", Effort::fast}, {"balanced", Effort::balanced}, {"best", Effort::best}});
  keywords.take("engine", options.engine, {{"parallel", Engine::parallel}, {"cgal", Engine::cgal}});
  keywords.take("representative", options.representative,
                {{"quadric", Representative::quadric}, {"weighted", Representative::weighted}});
  keywords.take("plain", options.plain);
  keywords.take("fit", options.fit);
  keywords.take("threads", options.threads);
  keywords.take("cell_size", options.cell_size);
  keywords.take("pair_distance", options.pair_distance);
  keywords.take("error", options.error);
  keywords.take("error_attribute", options.error_attribute);
  options.weld = take_weld(keywords);
  const auto memoryless = keywords.get<bool>("memoryless");
  const auto preserves_volume = keywords.get<bool>("preserve_volume");
  if (options.plain && (options.method == Method::gh97 || options.method == Method::gh98) &&
      (memoryless == true || preserves_volume == true))
    throw Option_error(
        "plain, Garland and Heckbert's method is neither memoryless nor volume-preserving");
  options.memoryless = memoryless.value_or(options.memoryless);
  options.preserve_volume = preserves_volume.value_or(options.preserve_volume);
  take_weights(keywords, options);
  take_patches(keywords, options.patches);
  take_constraints(keywords, options);
  return options;
}

void take_target(Keywords& keywords, Simplify_options& options) {
  keywords.take("faces", options.faces);
  if (const auto ratio = keywords.get<Share>("ratio")) options.ratio = ratio->value;
}

std::optional<Bake_options> take_bake(Keywords& keywords) {
  Bake_options bake;
  keywords.take("texture_size", bake.size);
  if (keywords.get<bool>("bake") == true) return bake;
  if (bake.size) throw Option_error("texture_size needs bake=True");
  return std::nullopt;
}

Lod_options take_levels(Keywords& keywords) {
  Lod_options options;
  for (const Share ratio : keywords.get_list<Share>("ratios"))
    options.ratios.push_back(ratio.value);
  options.faces = keywords.get_list<std::size_t>("faces");
  options.densities = keywords.get_list<double>("densities");
  options.errors = keywords.get_list<Length>("errors");
  keywords.take("fill_textures", options.fill_textures);
  keywords.take("screen_height", options.screen_height);
  keywords.take("field_of_view", options.field_of_view_degrees);
  options.method = take_method(keywords);
  options.bake = take_bake(keywords);
  return options;
}

Defeature_options take_features(Keywords& keywords) {
  Defeature_options options;
  const auto size = keywords.get<Length>("size");
  keywords.take("blends", options.blends);
  keywords.take("hole_size", options.hole_size);
  keywords.take("cavity_size", options.cavity_size);
  keywords.take("bump_size", options.bump_size);
  if (!size && !options.blends && !options.hole_size && !options.cavity_size && !options.bump_size)
    throw Option_error("size is required, unless blends or the size of one kind is given");
  options.size = size.value_or(options.size);
  const std::vector<std::string> only = keywords.get_list<std::string>("only");
  if (!only.empty()) options.holes = options.bumps = options.cavities = false;
  for (const std::string& kind : only)
    *choice_of<bool*>(
        text_of(kind), "each of only",
        {{"holes", &options.holes}, {"bumps", &options.bumps}, {"cavities", &options.cavities}}) =
        true;
  keywords.take("max_depth", options.max_depth);
  keywords.take("max_height", options.max_height);
  options.keep = keywords.get_list<std::size_t>("keep");
  options.remove = keywords.get_list<std::size_t>("remove");
  keywords.take("planar_tolerance", options.planar_tolerance);
  keywords.take("retriangulate", options.retriangulate);
  keywords.take("threads", options.threads);
  options.weld = take_weld(keywords);
  return options;
}

Read_options take_pose(Keywords& keywords) {
  Read_options options;
  keywords.take("time", options.time);
  options.animation = static_cast<std::size_t>(keywords.get<py::ssize_t>("animation").value_or(0));
  return options;
}

Declared_frame take_frame(Keywords& keywords) {
  Declared_frame frame;
  keywords.take("unit", frame.meters_per_unit,
                {{"m", 1}, {"cm", 0.01}, {"mm", 0.001}, {"in", 0.0254}, {"ft", 0.3048}});
  keywords.take("up", frame.z_up, {{"y", false}, {"z", true}});
  return frame;
}

Write_options take_writing(Keywords& keywords) {
  Write_options options;
  options.compression = Compression::as_input;
  keywords.take("ascii", options.ascii);
  keywords.take("compress", options.compression,
                {{"none", Compression::none},
                 {"meshopt", Compression::meshopt},
                 {"draco", Compression::draco}});
  keywords.take("texture_format", options.texture_format,
                {{"png", Texture_format::png},
                 {"jpeg", Texture_format::jpeg},
                 {"webp", Texture_format::webp}});
  return options;
}

Scene_steps::Scene_steps(Keywords& keywords, Bake_options* bake)
    : output(keywords.get<std::filesystem::path>("output")),
      writing(take_writing(keywords)),
      frame(take_frame(keywords)),
      smallest_part(keywords.get<Length>("drop_parts")) {
  if (output) check_output(*output, writing);
  if (!output && (writing.ascii || writing.compression != Compression::as_input))
    throw Option_error("ascii and compress need an output");
  if (bake != nullptr) {
    bake->format = writing.texture_format;
  } else if (!output && writing.texture_format) {
    throw Option_error("texture_format needs an output, or bake=True");
  }
  if (const py::object weights = keywords.pop("attribute_weight"); !weights.is_none()) {
    for (const auto& [name, weight] : py::dict(weights))
      attribute_weights[converted<std::string>(name, "attribute_weight")] =
          converted<double>(weight, "attribute_weight");
  }
}

std::vector<std::string> Scene_steps::prepare(Scene& scene, bool for_cad) const {
  const auto known = static_cast<std::ptrdiff_t>(scene.warnings().size());
  declare_frame(scene, frame);
  if (output) round_for_output(scene, *output, writing);
  std::vector<std::string> warnings(scene.warnings().begin() + known, scene.warnings().end());
  if (for_cad && output && is_shaded_format(*output)) compute_normals(scene, 180);
  if (smallest_part)
    warnings.push_back("dropped " + std::to_string(drop_small_parts(scene, *smallest_part)) +
                       " small parts");
  for (const auto& [name, weight] : attribute_weights) scene.set_attribute_weight(name, weight);
  return warnings;
}

}  // namespace whittle::python
