// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "whittle/error.h"
#include "whittle/indexed_mesh.h"
#include "whittle/options.h"
#include "whittle/report.h"

namespace whittle {
/// \addtogroup simplify
/// @{

class Scene;

/// Reduces `mesh` to the face count in `options`, or to at most two faces below it.
///
/// With the default method, a manifold stays a manifold of the same topology, and no face is
/// flipped or flattened. Nothing is promised about the order of vertices and faces, nor, unless the
/// options ask, about the largest error or self-intersections. A mesh that already meets the target
/// is left as it is.
///
/// \throws Input_error if an index is out of range, a number is not finite or a size is wrong.
/// \throws Option_error if no target is set or an option is out of range.
Report simplify(Indexed_mesh& mesh, const Simplify_options& options);

/// The same for every mesh of a scene, under one face budget. Faces count as often as they are
/// drawn, and `locked_vertices` index `scene.mesh()`.
Report simplify(Scene& scene, const Simplify_options& options);

/// Throws the `Option_error` that `simplify` would, as far as it can be known without the mesh.
void check_options(const Simplify_options& options);

/// @}
}  // namespace whittle
