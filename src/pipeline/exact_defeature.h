// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <functional>

#include "scene/scene_data.h"
#include "whittle/defeature.h"

namespace whittle::internal {

/// What removing features from a mesh has come to.
struct Defeatured {
  Scene_data scene;
  Defeature_report report;
  /// For each feature, the labels `cad_face` of the faces that are wholly its own.
  std::vector<std::vector<Index>> faces;
};

using Mesh_defeaturing = std::function<Defeatured(const Scene_data&, const Defeature_options&)>;

/// Whether it was asked for, and could not be removed.
bool has_resisted(const Feature& feature);

/// Has the features that have resisted taken from the exact solids of the input's STEP file, and
/// the rest from their new mesh. The features keep their ids. `first` stays as it is unless more
/// go.
void retry_on_exact_solids(const Scene_data& input, const Defeature_options& options,
                           const Mesh_defeaturing& defeature, Defeatured& first);

}  // namespace whittle::internal
