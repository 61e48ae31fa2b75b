// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "io/formats.h"

namespace whittle::internal {

/// Adds the materials of an MTL file to `scene`, with the images that they use.
void read_mtl(const Source& source, Scene_data& scene);

/// Writes the scene's materials beside the output, under `names`. Returns the file's name.
std::string write_mtl(const Sink& sink, const std::vector<std::string>& names);

}  // namespace whittle::internal
