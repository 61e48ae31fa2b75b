// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "mesh/reduced_mesh.h"

namespace whittle::internal {

/// Makes a new surface near `original` a result of it: each face descends from one that is near,
/// and has the attributes found there. A face keeps to one texture chart. Normals are made anew.
Reduced_mesh with_attributes_of(const Wedge_mesh& original, Wedge_mesh surface);

}  // namespace whittle::internal
