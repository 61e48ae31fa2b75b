// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "methods/cad/even_prisms.h"

namespace whittle::internal {

enum class Bores { free, held };

/// Adds what keeps the recognised surfaces of `input` to the mesh that was made from it. The
/// outlines of its groups, which must be its kept faces, become feature curves, and the vertices of
/// planes are anchored. With `Bores::held`, so does every edge of a prism, and of any bore or shaft
/// that none has replaced, which then stay as they are.
void constrain_to_surfaces(const Wedge_mesh& input, const Recognition& recognition, Bores bores,
                           Prism_mesh& mesh);

/// Gives the corners of a result the normals of their surfaces, as the attribute at `position`, in
/// place of any that is there.
void set_surface_normals(const Recognition& recognition, const Attribute& header,
                         std::size_t position, Reduced_mesh& result);

}  // namespace whittle::internal
