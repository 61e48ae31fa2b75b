// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <filesystem>
#include <string_view>

#include "io/mapped_file.h"
#include "io/output_files.h"
#include "scene/scene_data.h"
#include "whittle/scene.h"

namespace whittle::internal {

/// A file's bytes, and its path, for messages and for finding the files that it refers to.
struct Source {
  std::filesystem::path path;
  std::string_view bytes;
  Read_options options = {};
  /// Set if the source is *streamed*: its bytes are these, and its images are left on disk.
  const Mapped_file* mapping = nullptr;
};

/// Takes the faces of a streamed source, about `faces` at a time.
struct Piece_sink {
  static constexpr std::size_t faces = 32768;

  /// A folder in which the reader may keep the vertices.
  std::filesystem::path scratch;
  /// `model` has the materials and images that the piece refers to.
  std::function<void(const Scene_data& model, const Part& piece)> take;
};

/// What a file says of its size before its meshes are read.
struct Outline {
  std::uint64_t faces = 0;
  /// With a copy for each side of a seam.
  std::uint64_t vertices = 0;
  /// Of one vertex's attributes.
  std::uint64_t values = 0;
  /// Whether it has animations, skins or morph targets.
  bool moves = false;
  /// Its materials, and its images left on disk.
  Scene_data looks = {};
};

class Image_converter;

inline std::string loss_warning(const std::filesystem::path& output, const std::string& what) {
  return fmt::format("{}: left out, since the format cannot hold it: {}", output.string(), what);
}

/// What a writer is given, and where it says what it had to drop.
struct Sink {
  const Scene_data& scene;
  const Write_options& options;
  Output_files& files;
  std::vector<std::string>& warnings;

  void drop(const std::string& what) const {
    warnings.push_back(loss_warning(files.main().path(), what));
  }
};

Scene_data read_3mf(const Source& source);
Scene_data read_step(const Source& source);
Scene_data read_gltf(const Source& source);
Scene_data read_obj(const Source& source);
Scene_data read_off(const Source& source);
Scene_data read_ply(const Source& source);
Scene_data read_stl(const Source& source);

// These return what is left of the scene. A file of a kind that they cannot cut up stays in it
// whole.
Scene_data stream_gltf(const Source& source, const Piece_sink& sink);
Scene_data stream_obj(const Source& source, const Piece_sink& sink);
Scene_data stream_ply(const Source& source, const Piece_sink& sink);

Outline outline_gltf(const Source& source);
Outline outline_obj(const Source& source);
Outline outline_ply(const Source& source);

void write_3mf(const Sink& sink);
void write_glb(const Sink& sink);
void write_gltf(const Sink& sink);
void write_msh(const Sink& sink);
void write_obj(const Sink& sink);
void write_off(const Sink& sink);
void write_ply(const Sink& sink);
void write_stl(const Sink& sink);
void write_vtu(const Sink& sink);

/// Whether the file is for a volume mesher or a solver.
bool is_solver_format(const std::filesystem::path& path);

/// How a glTF file with these options would round the scene.
Output_grids gltf_grids_for(const Scene_data& scene, const Write_options& options);

/// Writes the main file of `sink` in the format that its path names.
void write_to(const Sink& sink, Image_converter& images);

/// Reads `source` in the format that its path names, and checks the result.
Scene_data read_source(const Source& source);

/// Whether the format's faces can be read a piece at a time.
bool can_stream(const std::filesystem::path& path);
/// Hands every face of a file to the sink, and returns the scene without its parts. A format that
/// cannot be streamed is read whole first.
Scene_data stream_file(const std::filesystem::path& path, const Read_options& options,
                       const Piece_sink& sink);
/// \pre The format can be streamed.
Outline outline_of_file(const std::filesystem::path& path);

}  // namespace whittle::internal
