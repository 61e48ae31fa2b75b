// SPDX-License-Identifier: GPL-3.0-or-later
#include "io/blocks.h"

#include "io/input_file.h"
#include "scene/scene_joiner.h"

namespace whittle::internal {

std::vector<std::filesystem::path> blocks_of(const std::filesystem::path& path) {
  namespace fs = std::filesystem;
  std::error_code error;
  if (!fs::is_directory(path, error)) return {path};
  std::vector<fs::path> files;
  for (fs::recursive_directory_iterator entry(path, error), end; !error && entry != end;
       entry.increment(error)) {
    const fs::path& own = entry->path();
    std::error_code ignored;
    // Hidden files are a system's notes, and tiles are made from the blocks.
    if (own.filename().string()[0] == '.' || own.extension() == ".tiles" ||
        fs::exists(own / "tileset.json", ignored)) {
      entry.disable_recursion_pending();
    } else if (is_mesh_file(own) && entry->is_regular_file(ignored)) {
      files.push_back(own);
    }
  }
  if (error)
    throw Input_error(fmt::format("{}: cannot be read: {}", path.string(), error.message()));
  if (files.empty())
    throw Input_error(fmt::format("{}: the folder holds no mesh file", path.string()));
  std::sort(files.begin(), files.end());
  for (const fs::path& file : files) {
    if (lower_case(file.extension().string()) != lower_case(files[0].extension().string()))
      throw Input_error(fmt::format(
          "{}: the blocks of one model must have one format, and the folder has both {} and {}",
          path.string(), in_quotes(files[0].lexically_relative(path).string()),
          in_quotes(file.lexically_relative(path).string())));
  }
  return files;
}

Scene_data read_blocks(const std::filesystem::path& folder, const Read_options& options) {
  Scene_joiner joiner;
  Part all{{}, {}};
  for (const std::filesystem::path& path : blocks_of(folder)) {
    const std::string bytes = read_file(path);
    joiner.add_block(read_source({path, bytes, options}), all);
  }
  Scene_data scene = std::move(joiner).finish();
  scene.parts[0].mesh = std::move(all.mesh);
  for (const std::string& lost : std::exchange(scene.gltf_only, {}))
    scene.warnings.push_back(
        fmt::format("{}: left out in joining the blocks: {}", folder.string(), lost));
  return scene;
}

std::optional<Outline> outline_of(const std::filesystem::path& path) {
  Outline all;
  for (const std::filesystem::path& block : blocks_of(path)) {
    if (!can_stream(block)) return std::nullopt;
    Outline own = outline_of_file(block);
    all.faces += own.faces;
    all.vertices += own.vertices;
    all.values = std::max(all.values, own.values);
    all.moves |= own.moves;
    for (Material& material : own.looks.materials) {
      for (Texture& texture : material.textures)
        texture.image += static_cast<Index>(all.looks.images.size());
      all.looks.materials.push_back(std::move(material));
    }
    all.looks.images.insert(all.looks.images.end(), own.looks.images.begin(),
                            own.looks.images.end());
  }
  return all;
}

}  // namespace whittle::internal
