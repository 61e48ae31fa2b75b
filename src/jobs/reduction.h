// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <vector>

#include "whittle/internal/wedge_mesh.h"
#include "whittle/options.h"
#include "whittle/report.h"

namespace whittle::internal {

/// One of the meshes that share a face budget, in a frame that has world space's proportions.
struct Reduction {
  const Wedge_mesh* input;
  /// The longest side of the whole model, in this mesh's units.
  double model_size;
  /// How often the mesh is drawn.
  std::size_t copies;
  Reduced_mesh output = {};
};

/// The face count that the options ask for.
std::size_t target_faces(const Simplify_options& options, std::size_t faces_in);

/// Runs the method that the options name. Fills in the outputs, unless it is cancelled, and the
/// report's `faces_out`, `stop_reason`, `estimated_error` and warnings. `model_size` is in world
/// units.
void reduce(std::vector<Reduction>& meshes, std::size_t target, double model_size,
            const Simplify_options& options, Report& report);

}  // namespace whittle::internal
