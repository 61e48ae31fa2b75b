// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <set>
#include <string>

#include "whittle/defeature.h"
#include "whittle/lods.h"
#include "whittle/measure.h"
#include "whittle/progressive.h"
#include "whittle/tileset.h"

namespace whittle::internal {

/// What a run works on, which rules out some options.
enum class Form {
  scene,
  face_graph,
  /// A face graph that the user's own call of CGAL's `edge_collapse` takes apart.
  cgal_policies,
  progressive,
  out_of_core
};

/// All that a user can ask of any job. The command line, Python and the public calls each fill one
/// in, and `option_table` says what every field means.
struct Request {
  Simplify_options simplify = {};
  Form form = Form::scene;

  bool fill_textures = false;
  std::optional<Length> drop_parts = std::nullopt;
  std::vector<std::pair<std::string, double>> attribute_weights = {};
  bool bake = false;
  std::optional<std::size_t> texture_size = std::nullopt;
  std::optional<std::size_t> memory = std::nullopt;

  /// Only its lists, its unit and its view count.
  Lod_options levels = {};
  /// Without its size, its kinds, its weld and its threads, which stand apart.
  Defeature_options features = {};
  std::optional<Length> feature_size = std::nullopt;
  std::vector<std::string> feature_kinds = {};
  Compare_options compare = {};
  Progressive_file_options progressive = {};

  Read_options reading = {};
  std::optional<Length> tessellation = std::nullopt;
  Declared_frame frame = {};
  Write_options writing = {};
  bool single_file = false;

  std::size_t tile_faces = Tileset_options().tile_faces;
  /// Latitude, longitude and height.
  std::optional<Position> origin = std::nullopt;
  std::string scratch = {};

  // Only the command line has these.
  bool explain = false;
  bool list = false;
  std::string map = {};
  std::string format = {};
  std::string picture = {};
  std::string colored = {};
  std::string segmentation = {};
  std::optional<Position> view = std::nullopt;
  std::optional<std::size_t> morph_to = std::nullopt;
  std::optional<double> crease_angle = std::nullopt;

  /// The names of the options that the user spelled out, even if at their defaults.
  std::set<std::string> given = {};

  void set_bake(const Bake_options& options) {
    bake = true;
    texture_size = options.size;
    writing.texture_format = options.format;
  }
  void complete_for_levels() {
    // Levels share their textures, unless each has its own.
    writing.embed_images = bake || single_file;
  }
  bool wants_maps() const { return simplify.maps || !map.empty(); }
};

}  // namespace whittle::internal
