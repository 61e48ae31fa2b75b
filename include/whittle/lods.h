// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "whittle/texture.h"

namespace whittle {
/// \addtogroup levels
/// @{

/// Set one of the three lists, or none for the whole model and then 40%, 15% and 5% of its faces.
struct Lod_options {
  std::vector<double> ratios;
  std::vector<std::size_t> faces;
  /// Faces a square metre.
  std::vector<double> densities;
  double meters_per_unit = 1;
  /// The method, without any `faces` or `ratio`.
  Simplify_options method;
  /// Fill the textures first, as `fill_textures` does.
  bool fill_textures = false;
  /// Bake each level into an atlas of its own.
  std::optional<Bake_options> bake;
  /// The view for which distances and coverages are given.
  std::size_t screen_height = 1080;
  double field_of_view_degrees = 60;

  /// A certified error for each level, in place of the other lists or one for each of their
  /// entries.
  std::vector<Length> errors = {};
};

/// Lengths are in model units.
struct Level {
  Scene scene;
  Report report;
  /// Two-sided distances from the original, at samples: estimates, not bounds.
  double rms = 0;
  double max = 0;
  /// From this far away, `max` is under one pixel.
  double viewing_distance = 0;
  /// The share of the screen's height that the model fills at that distance, at most 1.
  double screen_coverage = 1;
  /// With `Simplify_options::maps`: the maps between the level before this one, as the input, and
  /// this one. For the first level, and in `report.maps`, the input is the original.
  std::optional<Surface_maps> maps_from_previous = std::nullopt;
};

/// The levels, in the order in which they were asked for. Each is made from the original and judged
/// against it. Empty if the run was cancelled.
/// \throws Option_error as `simplify` does, and if several lists are set or a value is out of
/// range.
std::vector<Level> make_lods(const Scene& scene, const Lod_options& options = {});

/// The name for a level in a file of its own: "a.glb" gives "a_lod0.glb", "a_lod1.glb" and so on.
std::filesystem::path level_path(const std::filesystem::path& path, std::size_t level);

/// Writes the levels, finest first, as one glTF or GLB file with MSFT_lod. Returns warnings.
/// \throws Output_error and Option_error as `write_scene` does.
std::vector<std::string> write_lods(const std::vector<Level>& levels,
                                    const std::filesystem::path& path);

/// @}
}  // namespace whittle
