// SPDX-License-Identifier: GPL-3.0-or-later
#include "tileset/tileset_folder.h"

#include <fmt/format.h>

#include <set>

#include "io/images.h"
#include "io/input_file.h"
#include "io/leftovers.h"
#include "io/output_files.h"

namespace whittle::internal {
namespace {

namespace fs = std::filesystem;

constexpr const char* index_name = "tileset.json";

std::optional<std::vector<std::string>> old_uris(const fs::path& folder) {
  std::error_code ignored;
  return fs::is_regular_file(folder / index_name, ignored)
             ? uris_in_tileset(read_file(folder / index_name))
             : std::nullopt;
}

/// The target appears whole, also on another file system.
void move_folder(const fs::path& from, const fs::path& to) {
  std::error_code error;
  fs::rename(from, to, error);
  if (error == std::errc::cross_device_link) {
    const fs::path copy = temporary_name(to.parent_path());
    fs::copy(from, copy, fs::copy_options::recursive, error);
    if (!error) fs::rename(copy, to, error);
    std::error_code ignored;
    fs::remove_all(copy, ignored);
  }
  if (error)
    throw Output_error(fmt::format("{}: cannot be written: {}", to.string(), error.message()));
}

void write_index(const Tileset_json& index, const fs::path& folder) {
  Output_file file(folder / index_name);
  file.write(index.text);
  file.commit();
}

void remove_old_tiles(const std::vector<std::string>& uris, const fs::path& folder,
                      const fs::path& new_tiles, const std::vector<fs::path>& sources) {
  std::error_code ignored;
  std::set<fs::path> kept{folder / index_name};
  for (const fs::path& source : sources) kept.insert(fs::weakly_canonical(source, ignored));
  for (const std::string& uri : uris) {
    fs::path path = fs::weakly_canonical(folder / percent_decoded(uri), ignored);
    if (!fs::is_regular_file(path, ignored) || *path.lexically_relative(folder).begin() == ".." ||
        kept.count(path) > 0 || path.parent_path() == new_tiles)
      continue;
    // And then the folders that this leaves empty.
    while (path != folder && fs::remove(path, ignored)) path = path.parent_path();
  }
}

}  // namespace

void check_tileset_folder(const fs::path& folder) {
  const auto refuse = [&](const char* cause) {
    throw Output_error(fmt::format("{}: cannot be written: {}", folder.string(), cause));
  };
  std::error_code error;
  if (!fs::exists(folder, error)) {
    if (!fs::is_directory(folder.parent_path(), error)) refuse("its folder does not exist");
    return;
  }
  if (!fs::is_directory(folder, error)) refuse("it is a file, and a tileset is a folder");
  if (old_uris(folder)) return;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder)) {
    // A killed run may have left these.
    const std::string name = entry.path().filename().string();
    const bool is_ours = (name.rfind("tiles-", 0) == 0 && name.size() == 22) ||
                         (name.rfind("whittle-", 0) == 0 && entry.path().extension() == ".tiles") ||
                         name.rfind(".whittle-", 0) == 0;
    if (!is_ours) refuse("the folder is not empty and holds no tileset, so it is not replaced");
  }
}

void publish(const Tileset_json& index, const fs::path& scratch, const fs::path& folder,
             const std::vector<fs::path>& sources) {
  check_tileset_folder(folder);
  const fs::path contents = Tile_files::contents_in(scratch);
  std::set<fs::path> named;
  for (const Tile* tile : index.tiles) named.insert(contents / Tile_files::file_name(tile->name));
  for (const fs::path& file : std::vector<fs::path>(fs::directory_iterator(contents), {})) {
    if (named.count(file) == 0) fs::remove(file);
  }
  if (!fs::exists(folder)) {
    const fs::path whole = scratch / "tileset";
    fs::create_directory(whole);
    write_index(index, whole);
    move_folder(contents, whole / index.folder);
    return move_folder(whole, folder);
  }
  const std::optional<std::vector<std::string>> old = old_uris(folder);
  // A folder of that name has the same tiles, unless some were lost or damaged since.
  if (fs::exists(folder / index.folder)) {
    for (const fs::path& file : named) {
      Output_file copy(folder / index.folder / file.filename());
      copy.write(read_file(file));
      copy.commit();
    }
  } else {
    move_folder(contents, folder / index.folder);
  }
  write_index(index, folder);
  if (old)
    remove_old_tiles(*old, fs::canonical(folder), fs::canonical(folder / index.folder), sources);
}

}  // namespace whittle::internal
