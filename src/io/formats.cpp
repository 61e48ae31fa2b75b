// SPDX-License-Identifier: GPL-3.0-or-later
#include "io/formats.h"

#include "io/3mf/3mf.h"
#include "io/input_file.h"
#include "io/precision.h"
#include "mesh/validate.h"

namespace whittle::internal {
namespace {

struct Format {
  std::string_view extension;
  Scene_data (*read)(const Source&);
  void (*write)(const Sink&);
  bool can_be_text;
};

constexpr std::array formats{
    Format{".glb", read_gltf, write_glb, false}, Format{".gltf", read_gltf, write_gltf, true},
    Format{".obj", read_obj, write_obj, true},   Format{".off", read_off, write_off, true},
    Format{".ply", read_ply, write_ply, true},   Format{".stl", read_stl, write_stl, true},
    Format{".3mf", read_3mf, write_3mf, false},  Format{".step", read_step, nullptr, false},
    Format{".stp", read_step, nullptr, false},
};

template <class Failure>
const Format& format_of(const std::filesystem::path& path) {
  std::string known;
  for (const Format& format : formats) {
    if (std::is_same_v<Failure, Option_error> && format.write == nullptr) continue;
    if (format.extension == lower_case(path.extension().string())) return format;
    known.append(" ").append(format.extension);
  }
  throw Failure(fmt::format("{}: the extension names no known format{}; use one of{}",
                            path.string(), std::is_same_v<Failure, Option_error> ? " to write" : "",
                            known));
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

}  // namespace

Scene_data read_source(const Source& source) {
  const Format& format = format_of<Input_error>(source.path);
  if (source.bytes.empty())
    throw Input_error(fmt::format("{}: the file is empty", source.path.string()));
  try {
    Scene_data scene = format.read(source);
    for (const Part& part : scene.parts) validate(part.mesh);
    require_faces(scene);
    if (scene.gltf) scene.meters_per_unit = 1;
    scene.sources.insert(scene.sources.begin(), source.path);
    for (const Image_file& image : scene.images) {
      if (!image.path.empty()) scene.sources.push_back(image.path);
    }
    for (std::filesystem::path& path : scene.sources) path = std::filesystem::absolute(path);
    return scene;
  } catch (const Input_error& error) {
    // Checks of the mesh know no file.
    const std::string prefix = source.path.string() + ": ";
    if (std::string_view(error.what()).substr(0, prefix.size()) == prefix) throw;
    throw Input_error(prefix + error.what());
  }
}

void write_to(const Sink& sink) { format_of<Option_error>(sink.files.main().path()).write(sink); }

}  // namespace whittle::internal

namespace whittle {

bool is_mesh_file(const std::filesystem::path& path) {
  return std::any_of(internal::formats.begin(), internal::formats.end(), [&](const auto& format) {
    return format.extension == internal::lower_case(path.extension().string());
  });
}

Scene read_scene(const std::filesystem::path& path) { return read_scene(path, {}); }

Scene read_scene(const std::filesystem::path& path, const Read_options& options) {
  if (!(options.tessellation.in_units(1) > 0 &&
        options.tessellation.in_units(1) < internal::infinity))
    throw Option_error("the tessellation must be a finite length above zero");
  const std::string bytes = internal::read_file(path);
  return internal::scene_of(internal::read_source({path, bytes, options}));
}

void check_output(const std::filesystem::path& path, const Write_options& options) {
  if (!internal::format_of<Option_error>(path).can_be_text && options.ascii) {
    throw Option_error(fmt::format("{}: the format has no text form", path.string()));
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
  if (extension == ".3mf") return round_for_3mf(data_of(scene));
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
  data.rounding += moved;
}

}  // namespace whittle
