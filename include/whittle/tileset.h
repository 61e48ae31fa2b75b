// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "whittle/out_of_core.h"

namespace whittle {
/// \addtogroup levels
/// @{

/// A place on the WGS 84 ellipsoid.
struct Geographic_position {
  /// In degrees.
  double latitude = 0;
  double longitude = 0;
  /// In metres above the ellipsoid.
  double height = 0;
};

struct Tileset_options {
  /// The most faces of a tile.
  std::size_t tile_faces = 40000;
  /// Where the model's zero lies on the globe, with x to the east and its up axis up. A model that
  /// lies over 50 km from its zero, as one in map coordinates does, has its middle put there.
  std::optional<Geographic_position> origin = std::nullopt;
  Declared_frame frame = {};
  Compression compression = Compression::none;
  /// Unset, JPEG if any of the input's images is, WebP if all are, and else PNG. A page with
  /// transparency is never a JPEG.
  std::optional<Texture_format> texture_format = std::nullopt;
  /// These three are as in `Out_of_core_options`. None of them changes the result.
  std::optional<std::uint64_t> memory = std::nullopt;
  std::filesystem::path scratch = {};
  Team team = {};
  std::optional<unsigned> threads = std::nullopt;
  Progress_callback progress = nullptr;
};

struct Tileset_report {
  /// Those of the input, which the leaves hold.
  std::uint64_t faces = 0;
  /// With the leaves.
  std::size_t tiles = 0;
  std::size_t leaves = 0;
  std::size_t levels = 0;
  /// Of all its files.
  std::uint64_t bytes = 0;
  /// The root's, in metres.
  double geometric_error = 0;
  /// If so, nothing was written.
  bool cancelled = false;
  double seconds = 0;
  std::vector<std::string> warnings = {};
};

/// Writes a mesh file, or a folder of blocks, as OGC 3D Tiles 1.1: `tileset.json` and a tree of GLB
/// tiles. The leaves hold the input's own faces. Every other tile states a proved distance from
/// them, and meets its neighbours exactly at any mix of levels.
///
/// The folder must be new, empty, or hold a tileset, which is then replaced. If a run is killed,
/// the same call resumes from its finished tiles. Of a team, rank 0 gets the report.
///
/// \throws Option_error for a value out of range, or too little memory.
/// \throws Input_error if the input is damaged.
/// \throws Output_error if the folder holds something else, or a file cannot be written.
Tileset_report write_tileset(const std::filesystem::path& input,
                             const std::filesystem::path& folder,
                             const Tileset_options& options = {});

/// The same for a scene in memory.
Tileset_report write_tileset(const Scene& scene, const std::filesystem::path& folder,
                             const Tileset_options& options = {});

/// @}
}  // namespace whittle
