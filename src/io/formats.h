// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <filesystem>
#include <string_view>

#include "io/output_files.h"
#include "scene/scene_data.h"
#include "whittle/scene.h"

namespace whittle::internal {

/// A file's bytes, and its path, for messages and for finding the files that it refers to.
struct Source {
  std::filesystem::path path;
  std::string_view bytes;
  Read_options options = {};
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

}  // namespace whittle::internal
