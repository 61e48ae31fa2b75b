// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "scene/scene_data.h"
#include "tileset/content_frame.h"

namespace whittle::internal {

/// What is known of a finished tile.
struct Tile_record {
  std::uint64_t faces = 0;
  /// Its `geometricError`.
  double error = 0;
  /// Those that its faces show.
  double texels = 0;
  /// Around its own faces.
  Box box = {};
  /// Of its file.
  std::uint64_t bytes = 0;
  std::uint64_t hash = 0;
};

/// A piece of work that a killed run need not repeat: the leaves of a cell, or one tile above them.
struct Finished_step {
  std::vector<Tile_record> tiles;
  std::vector<std::string> warnings;
};

/// A leaf's faces as the input has them, before any rounding, with one vertex for each position.
struct Leaf_shape {
  std::vector<Vec3> positions;
  std::vector<Triangle> triangles;
};

/// The files of a tileset in the making. One that exists is complete.
class Tile_files {
 public:
  /// The frame must outlive this.
  Tile_files(std::filesystem::path scratch, const Content_frame& frame, Write_options options,
             std::map<Credit, std::string> credits)
      : scratch_(std::move(scratch)),
        frame_(frame),
        options_(options),
        credits_(std::move(credits)) {}

  /// Where the tiles' GLB files are.
  static std::filesystem::path contents_in(const std::filesystem::path& scratch) {
    return scratch / "contents";
  }
  static std::string file_name(const std::string& tile) { return tile + ".glb"; }

  /// The scene is one part, whose positions are as the frame stores them. The record lacks the
  /// error and the texels.
  Tile_record write_content(const std::string& tile, Scene_data scene,
                            std::vector<std::string>& warnings) const;
  Scene_data read_content(const std::string& tile) const;

  void write_shape(const std::string& leaf, const Indexed_mesh& mesh) const;
  Leaf_shape read_shape(const std::string& leaf) const;

  bool is_finished(const std::string& step) const {
    return std::filesystem::exists(scratch_ / ("finished-" + step));
  }
  void finish(const std::string& step, const Finished_step& result) const;
  Finished_step finished(const std::string& step) const;

 private:
  std::filesystem::path scratch_;
  const Content_frame& frame_;
  Write_options options_;
  std::map<Credit, std::string> credits_;
};

}  // namespace whittle::internal
