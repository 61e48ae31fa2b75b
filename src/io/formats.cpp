// SPDX-License-Identifier: GPL-3.0-or-later
#include "io/formats.h"

#include <boost/algorithm/string/join.hpp>

#include "io/3mf/3mf.h"
#include "io/blocks.h"
#include "io/color_spaces.h"
#include "io/credits.h"
#include "io/image_formats.h"
#include "io/input_file.h"
#include "io/obj/mtl_as_pbr.h"
#include "mesh/validate.h"
#include "scene/error_budget.h"
#include "scene/frames.h"
#include "scene/position_grids.h"
#include "scene/precision.h"
#include "scene/scene_tree.h"
#include "scene/step_source.h"
#include "scene/texture_mappings.h"
#include "support/optional_formats.h"

namespace whittle::internal {
namespace {

struct Format {
  std::string_view extension;
  Scene_data (*read)(const Source&);
  void (*write)(const Sink&);
  bool can_be_text;
  Scene_data (*stream)(const Source&, const Piece_sink&) = nullptr;
  Outline (*outline)(const Source&) = nullptr;

  bool is_gltf() const { return read == read_gltf; }
  bool is_missing() const {
    return (read == read_step && !is_built_in(Optional_format::step)) ||
           (read == read_3mf && !is_built_in(Optional_format::three_mf));
  }
};

constexpr std::array formats{
    Format{".glb", read_gltf, write_glb, false, stream_gltf, outline_gltf},
    Format{".gltf", read_gltf, write_gltf, true, stream_gltf, outline_gltf},
    Format{".obj", read_obj, write_obj, true, stream_obj, outline_obj},
    Format{".off", read_off, write_off, true},
    Format{".ply", read_ply, write_ply, true, stream_ply, outline_ply},
    Format{".stl", read_stl, write_stl, true},
    Format{".3mf", read_3mf, write_3mf, false},
    Format{".step", read_step, nullptr, false},
    Format{".stp", read_step, nullptr, false},
    Format{".msh", nullptr, write_msh, true},
    Format{".vtu", nullptr, write_vtu, true},
};

/// One that can do nothing if the extension is unknown.
const Format& find_format(const std::filesystem::path& path) {
  static constexpr Format unknown{"", nullptr, nullptr, false};
  for (const Format& format : formats) {
    if (format.extension == lower_case(path.extension().string())) return format;
  }
  return unknown;
}

template <class Failure>
const Format& format_of(const std::filesystem::path& path) {
  std::string known;
  for (const Format& format : formats) {
    if (std::is_same_v<Failure, Option_error> ? format.write == nullptr : format.read == nullptr)
      continue;
    if (&format == &find_format(path)) return format;
    if (!format.is_missing()) known.append(" ").append(format.extension);
  }
  throw Failure(fmt::format("{}: the extension names no known format{}; use one of{}",
                            path.string(),
                            std::is_same_v<Failure, Option_error> ? " to write"
                            : is_solver_format(path)              ? " to read"
                                                                  : "",
                            known));
}

/// The frames that a scene is converted between on its way into a file. The writer of glTF does
/// that by its nodes.
std::array<Unit_and_up, 2> frames_for(const Scene_data& scene, const std::filesystem::path& path,
                                      const Write_options& options) {
  const Format& format = format_of<Option_error>(path);
  if (format.is_gltf()) return {};
  Unit_and_up from = frame_of(scene);
  Unit_and_up to{options.meters_per_unit, options.z_up};
  if (to.meters_per_unit && !from.meters_per_unit)
    throw Option_error(fmt::format(
        "{}: --to-unit needs the unit of the input, which names none; give --unit", path.string()));
  // To ask for one axis is to say that the input has the other.
  if (to.z_up && !from.z_up) from.z_up = !*to.z_up;
  if (scene.has_frame_of_format && format.extension == ".3mf") to.z_up = true;
  // Slicers take an STL to be in millimetres.
  if (scene.has_frame_of_format && scene.is_z_up && format.extension == ".stl")
    to.meters_per_unit = to.meters_per_unit.value_or(0.001);
  return {from, to};
}

/// Warns of what no writer of this format looks at.
void warn_of_lost_texts(const Sink& sink, const Format& format) {
  const bool has_no_comments =
      format.extension == ".stl" || format.extension == ".off" || format.read == nullptr;
  if ((has_no_comments || format.extension == ".3mf") &&
      !comments_worth_keeping(sink.scene).empty())
    sink.drop("the comments of the PLY file");
  if (has_no_comments && sink.scene.credits.size() > sink.scene.credits.count(Credit::title))
    sink.drop("who made it, and its licence");
  if (format.extension != ".3mf" && has_slicer_settings(sink.scene))
    sink.drop("the slicer's settings");
}

void check_unit(std::optional<double> meters) {
  if (meters && !(*meters > 0 && *meters < infinity))
    throw Option_error("the unit must be a length above zero");
}

void require_faces(const Scene_data& scene) {
  if (scene.faces() > 0) return;
  std::size_t vertices = 0;
  std::size_t lines = 0;
  for (const Part& part : scene.parts) {
    vertices += part.mesh.positions.size();
    lines += part.mesh.lines.size();
  }
  if (lines > 0) throw Input_error(fmt::format("it holds no faces, only {} lines", lines));
  if (vertices > 0) throw Input_error(fmt::format("it holds no faces, only {} points", vertices));
  throw Input_error("it holds no faces");
}

/// Runs `read(format)`, and completes the scene with what the format says.
template <class Read>
Scene_data read_with(const Source& source, const Read& read) {
  const Format& format = format_of<Input_error>(source.path);
  if (source.bytes.empty())
    throw Input_error(fmt::format("{}: the file is empty", source.path.string()));
  if (source.options.fuse && format.read != read_step)
    throw Option_error(fmt::format(
        "{}: only the solids of a STEP file can be fused; for meshes, see --topology free",
        source.path.string()));
  try {
    Scene_data scene = read(format);
    if (scene.gltf) scene.meters_per_unit = 1;
    scene.has_frame_of_format = scene.meters_per_unit.has_value();
    scene.is_z_up = scene.has_frame_of_format && !scene.gltf;
    scene.has_drawn_winding = scene.gltf != nullptr;
    scene.color_space = scene.gltf ? Color_space::linear : Color_space::srgb;
    if (source.options.time && !scene.gltf) throw Input_error("it has no animation");
    scene.sources.insert(scene.sources.begin(), source.path);
    for (const Image_file& image : scene.images) {
      if (!image.path.empty()) scene.sources.push_back(image.path);
    }
    for (std::filesystem::path& path : scene.sources) path = std::filesystem::absolute(path);
    return scene;
  } catch (const Input_error& error) {
    // Checks of the mesh know no file.
    throw Input_error(source.path.string() + ": " + without_prefix(error.what(), source.path));
  }
}

}  // namespace

std::string formats_in_words() {
  std::string read = "Reads:  ";
  std::string written = "\nWrites: ";
  for (const Format& format : formats) {
    if (format.is_missing()) continue;
    if (format.read != nullptr) read.append(" ").append(format.extension);
    if (format.write != nullptr) written.append(" ").append(format.extension);
  }
  const auto name = [](Optional_format format) {
    return is_built_in(format) ? std::string(", ") + library_for(format).format : "";
  };
  std::vector<std::string> missing;
  for (const Optional_library& own : optional_libraries) {
    if (!own.is_built_in) missing.push_back(fmt::format("{} (needs {})", own.format, own.library));
  }
  return read + written + "\nImages:  PNG, JPEG" + name(Optional_format::webp) +
         name(Optional_format::other_images) + "\nglTF:    meshopt" + name(Optional_format::draco) +
         (missing.empty() ? "" : "\nNot built in: " + boost::join(missing, ", "));
}

bool is_solver_format(const std::filesystem::path& path) {
  return find_format(path).write != nullptr && find_format(path).read == nullptr;
}

bool can_stream(const std::filesystem::path& path) { return find_format(path).stream != nullptr; }

Scene_data read_source(const Source& source) {
  return read_with(source, [&](const Format& format) {
    Scene_data scene = format.read(source);
    for (const Part& part : scene.parts) validate(part.mesh);
    require_faces(scene);
    return scene;
  });
}

Scene_data stream_file(const std::filesystem::path& path, const Read_options& options,
                       const Piece_sink& sink) {
  const Mapped_file file(path);
  const Source source{path, file.bytes(), options, can_stream(path) ? &file : nullptr};
  bool has_faces = false;
  const auto take = [&](const Scene_data& model, const Part& piece) {
    if (piece.mesh.triangles.empty() || piece.placements.empty()) return;
    validate(piece.mesh);
    has_faces = true;
    sink.take(model, piece);
    file.release();
  };
  Scene_data rest = read_with(source, [&](const Format& format) {
    Scene_data scene = format.stream != nullptr ? format.stream(source, {sink.scratch, take})
                                                : format.read(source);
    for (const Part& part : scene.parts) validate(part.mesh);
    if (!has_faces) require_faces(scene);
    return scene;
  });
  if (const std::optional<std::string> lost = leave_out_unprinted(rest))
    rest.warnings.push_back(fmt::format("{}: left out: {}", path.string(), *lost));
  for (const Part& part : rest.parts) take(rest, part);
  rest.parts.clear();
  return rest;
}

Outline outline_of_file(const std::filesystem::path& path) {
  assert(can_stream(path));
  const Mapped_file file(path);
  return find_format(path).outline({path, file.bytes(), {}, &file});
}

void write_to(const Sink& sink, Image_converter& images) {
  const Format& format = format_of<Option_error>(sink.files.main().path());
  const Color_space space = format.is_gltf() ? Color_space::linear : Color_space::srgb;
  const bool from_mtl =
      format.is_gltf() &&
      std::any_of(sink.scene.materials.begin(), sink.scene.materials.end(), [](const Material& m) {
        return !m.statements.empty() || (!m.textures.empty() && !m.textures[0].statement.empty());
      });
  const bool encodes = sink.options.texture_format && !sink.scene.images.empty();
  const Output_grids grids =
      format.is_gltf() ? gltf_grids_for(sink.scene, sink.options) : Output_grids::none;
  const bool snaps = grids != Output_grids::none &&
                     std::any_of(sink.scene.parts.begin(), sink.scene.parts.end(),
                                 [](const Part& part) { return !part.grids && !part.is_exact; });
  const auto [from, to] = frames_for(sink.scene, sink.files.main().path(), sink.options);
  warn_of_lost_texts(sink, format);
  const bool splits =
      (format.is_gltf() || format.extension == ".3mf") && has_objects_in_one_mesh(sink.scene);
  const bool has_unprinted =
      std::any_of(sink.scene.parts.begin(), sink.scene.parts.end(),
                  [](const Part& part) { return !part.slicer_role.empty(); });
  if (!from_mtl && !encodes && !snaps && !splits && !has_unprinted &&
      !needs_conversion(sink.scene, space) && conversion(from, to).is_identity() &&
      (format.is_gltf() || !has_turned_textures(sink.scene)))
    return format.write(sink);
  Scene_data converted = sink.scene;
  convert_frame(converted, from, to);
  if (format.extension != ".3mf" || !fits_its_project(converted)) {
    if (const std::optional<std::string> lost = leave_out_unprinted(converted)) sink.drop(*lost);
  }
  if (splits) split_into_objects(converted);
  if (!format.is_gltf()) apply_texture_mappings(converted);
  converted.output_grids = grids;
  snap_to_grids(converted);
  convert_colors(converted, space);
  if (const std::vector<std::string> lost =
          from_mtl ? make_materials_pbr(converted) : std::vector<std::string>();
      !lost.empty())
    sink.drop("the MTL settings " + boost::join(lost, ", "));
  if (const std::optional<Texture_format> wanted = sink.options.texture_format) {
    for (Image_file& image : converted.images)
      image = images.convert(image, *wanted, sink.warnings);
  }
  format.write({converted, sink.options, sink.files, sink.warnings});
}

}  // namespace whittle::internal

namespace whittle {

bool is_shaded_format(const std::filesystem::path& path) {
  const std::string extension = internal::lower_case(path.extension().string());
  return extension == ".obj" || extension == ".glb" || extension == ".gltf";
}

Read_options read_options_for(const Simplify_options& options) {
  Read_options reading;
  if (options.error && options.error->in_units(1) != 0)
    reading.tessellation = internal::share_of(*options.error, internal::tessellation_share);
  reading.share_walls = (options.min_angle || options.max_edge) && !options.enclose;
  return reading;
}

bool is_mesh_file(const std::filesystem::path& path) {
  return internal::find_format(path).read != nullptr;
}

Scene read_scene(const std::filesystem::path& path) { return read_scene(path, {}); }

Scene read_scene(const std::filesystem::path& path, const Read_options& options) {
  const auto is_valid = [](const Length& limit) {
    return limit.in_units(1) > 0 && limit.in_units(1) < internal::infinity;
  };
  if (!is_valid(options.tessellation) || !std::all_of(options.tessellation_limits.begin(),
                                                      options.tessellation_limits.end(), is_valid))
    throw Option_error("the tessellation must be a finite length above zero");
  if (options.time && !std::isfinite(*options.time)) throw Option_error("the time must be finite");
  if (std::error_code ignored; std::filesystem::is_directory(path, ignored))
    return internal::scene_of(internal::read_blocks(path, options));
  const std::string bytes = internal::read_file(path);
  return internal::scene_of(internal::read_source({path, bytes, options}));
}

void declare_frame(Scene& scene, const Declared_frame& frame) {
  internal::Scene_data& data = internal::data_of(scene);
  internal::check_unit(frame.meters_per_unit);
  // A scene that was joined from glTF has no document, but still its frame.
  if (frame.z_up && (data.gltf || (data.has_frame_of_format && !data.is_z_up)))
    throw Option_error("in glTF, y is always up");
  if (frame.meters_per_unit && data.meters_per_unit &&
      frame.meters_per_unit != data.meters_per_unit)
    data.warnings.push_back(
        fmt::format("the input names its own unit, {} m, which stays", *data.meters_per_unit));
  if (!data.meters_per_unit) data.meters_per_unit = frame.meters_per_unit;
  data.is_z_up = data.is_z_up || frame.z_up;
}

void check_output(const std::filesystem::path& path, const Write_options& options) {
  if (!internal::format_of<Option_error>(path).can_be_text && options.ascii) {
    throw Option_error(fmt::format("{}: the format has no text form", path.string()));
  }
  if ((options.compression == Compression::meshopt || options.compression == Compression::draco) &&
      !internal::format_of<Option_error>(path).is_gltf())
    throw Option_error(fmt::format("{}: only glTF and GLB can be compressed", path.string()));
  if (const std::string_view extension = internal::format_of<Option_error>(path).extension;
      options.texture_format &&
      (extension == ".stl" || extension == ".off" || internal::is_solver_format(path) ||
       (extension == ".3mf" && options.texture_format == Texture_format::webp)))
    throw Option_error(fmt::format("{}: the format holds no such textures", path.string()));
  using internal::Optional_format;
  for (const auto& [is_asked, format] :
       {std::pair(internal::find_format(path).extension == ".3mf", Optional_format::three_mf),
        std::pair(options.compression == Compression::draco, Optional_format::draco),
        std::pair(options.texture_format == Texture_format::webp, Optional_format::webp)}) {
    if (is_asked && !is_built_in(format))
      throw Option_error(fmt::format("{}: {}", path.string(), absence_of(format)));
  }
  internal::check_unit(options.meters_per_unit);
  if (const auto& format = internal::format_of<Option_error>(path);
      format.is_gltf() && (options.meters_per_unit.value_or(1) != 1 || options.z_up == true)) {
    throw Option_error(fmt::format("{}: glTF is always in metres, with y up", path.string()));
  } else if (format.extension == ".3mf" && options.z_up == false) {
    throw Option_error(fmt::format("{}: in 3MF, z is always up", path.string()));
  }
  std::error_code ignored;
  if (path.has_parent_path() && std::filesystem::status(path.parent_path(), ignored).type() ==
                                    std::filesystem::file_type::not_found)
    throw Output_error(
        fmt::format("{}: cannot be written: its folder does not exist", path.string()));
}

void round_for_output(Scene& scene, const std::filesystem::path& path,
                      const Write_options& options) {
  using namespace internal;
  const std::string_view extension = format_of<Option_error>(path).extension;
  const bool gltf = extension == ".glb" || extension == ".gltf";
  repeat_on_reading_again(data_of(scene),
                          [=](Scene& again) { round_for_output(again, path, options); });
  data_of(scene).output_grids = gltf ? gltf_grids_for(data_of(scene), options) : Output_grids::none;
  const auto [from, to] = frames_for(data_of(scene), path, options);
  const Transform converting = conversion(from, to);
  if (extension == ".3mf") return round_for_3mf(data_of(scene));
  if (const std::optional<std::string> lost = leave_out_unprinted(data_of(scene)))
    data_of(scene).warnings.push_back(loss_warning(path, *lost));
  if (!gltf && (extension != ".stl" || options.ascii)) return;
  Scene_data& data = internal::data_of(scene);
  // STL has no nodes, so what it rounds is the mesh as it is drawn.
  if (!gltf && !data.is_one_mesh()) flatten(data);
  double moved = 0;
  for (Part& part : data.parts) {
    if (part.mesh.position_type == Scalar_type::float32) continue;
    if (gltf) recentre(part, origin_for_float(part.mesh));
    if (!gltf && loses_detail_in_float(part.mesh))
      data.warnings.push_back(float_warning(path, float_rounding_loss(part.mesh)));
    moved = std::max(moved, round_to_float(part) * part.largest_scale());
  }
  // In another unit they are rounded once more. A turn only swaps them.
  if (converting.stretch() != 1) {
    const Box box = data.bounding_box();
    moved += float_step * (length(box.center()) + box.diagonal());
  }
  data.rounding += moved;
}

}  // namespace whittle
