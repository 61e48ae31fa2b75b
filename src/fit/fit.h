// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "collapse/collapser.h"
#include "fit/correspondence.h"

namespace whittle::internal {

/// How much work a fit does.
struct Fit_budget {
  std::size_t forward_per_face;
  std::size_t backward_per_face;
  int rounds;
  /// How much more the largest distances count; see `Position_fit`.
  double emphasis = 0;
};

/// Moves each vertex of a compact mesh as far toward its goal as is valid.
void move_vertices(Collapser& collapser, const std::vector<Vec3>& goals);

/// Moves the vertices and attributes of a compact mesh to where they are closest to the original,
/// measured both ways. The connectivity stays, and every move passes the tests and the guards of a
/// collapse. `progress` cancels by unwinding.
void fit_to_original(Collapser& collapser, const Correspondence& original, const Fit_budget& budget,
                     const Progress_callback& progress);

/// The fit of `Effort::balanced`, which chooses its own way. Its budget follows `scene_faces`, the
/// faces of all meshes that are fitted, so that many small ones cost what one large one does.
void fit_usually(Collapser& collapser, const Wedge_mesh& original, std::size_t scene_faces,
                 const Progress_callback& progress);

}  // namespace whittle::internal
