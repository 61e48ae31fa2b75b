// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <map>

#include "python/keywords.h"
#include "whittle/defeature.h"
#include "whittle/lods.h"

// Each takes its keywords, which are named like the flags of the command line.
namespace whittle::python {

/// All but the target.
Simplify_options take_method(Keywords& keywords);
void take_target(Keywords& keywords, Simplify_options& options);
std::optional<Bake_options> take_bake(Keywords& keywords);
Lod_options take_levels(Keywords& keywords);
Defeature_options take_features(Keywords& keywords);
Read_options take_pose(Keywords& keywords);
Declared_frame take_frame(Keywords& keywords);
Write_options take_writing(Keywords& keywords);

/// What is done to a scene around its job.
struct Scene_steps {
  /// Any `bake` gets the format of the textures.
  explicit Scene_steps(Keywords& keywords, Bake_options* bake = nullptr);

  /// Returns warnings.
  std::vector<std::string> prepare(Scene& scene, bool for_cad) const;

  std::optional<std::filesystem::path> output;
  Write_options writing;
  Declared_frame frame;

  std::optional<Length> smallest_part;
  std::map<std::string, double> attribute_weights;
};

}  // namespace whittle::python
