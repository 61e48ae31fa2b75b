// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "whittle/lods.h"
#include "whittle/maps.h"
#include "whittle/progressive.h"
#include "whittle/scene.h"

namespace whittle {
/// \addtogroup files
/// @{

struct Picture_label {
  Position position;
  std::string text;
};

/// Several outputs, of which all appear or none does. Each is written under a temporary name by the
/// member that is named like the function for one file, and takes its place at `commit`.
///
/// No file replaces one that a scene of the batch was read from, except that a scene may be written
/// over its own main file. The members throw as those functions do.
class Output_batch {
 public:
  Output_batch();
  Output_batch(const Output_batch&) = delete;
  Output_batch& operator=(const Output_batch&) = delete;
  /// Removes what was not committed.
  ~Output_batch();

  /// Nothing replaces this file, not even its own scene.
  void protect(const std::filesystem::path& path);
  /// The same for the files beside the main one that the scene was read from.
  void protect(const Scene& scene);

  void write_scene(const Scene& scene, const std::filesystem::path& path,
                   const Write_options& options = {});
  void write_lods(const std::vector<Level>& levels, const std::filesystem::path& path);
  void write_lods(const std::vector<Level>& levels, const std::filesystem::path& path,
                  const Write_options& options);
  void write_progressive(const Progressive_mesh& mesh, const std::filesystem::path& path,
                         const Progressive_file_options& options = {});
  /// A binary PLY that holds both meshes, and at each vertex its place on the other.
  void write_maps(const Indexed_mesh& input, const Indexed_mesh& result, const Surface_maps& maps,
                  const std::filesystem::path& path);
  void write_picture(const std::vector<const Scene*>& scenes, const std::filesystem::path& path);
  /// The labels are drawn on the first scene, but for those that would cover an earlier one.
  void write_picture(const std::vector<const Scene*>& scenes,
                     const std::vector<Picture_label>& labels, const std::filesystem::path& path);
  void write_comparison_picture(const Scene& a, const Scene& b, const std::filesystem::path& path);

  /// Later pictures look from this direction, not at the model's broadest side.
  /// \throws Option_error if it is zero or not finite.
  void set_view(const Position& direction);

  /// Flushes all to the disk, and renames them. Returns a warning for each thing that a format
  /// could not hold.
  /// \throws Output_error if one cannot take its place; the old files are then all still there.
  std::vector<std::string> commit();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// @}
}  // namespace whittle
