// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "io/3mf/project.h"

namespace whittle::internal {

/// A package with the scene's tree and credits, and an empty mesh for each part that is drawn. The
/// volumes of the other parts have no object. Throws `Output_error`.
Project_3mf new_project(const Scene_data& scene);

}  // namespace whittle::internal
