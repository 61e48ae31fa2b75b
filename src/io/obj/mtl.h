// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "io/obj/udim.h"

namespace whittle::internal {

/// Adds the materials of an MTL file to `scene`, with the images that they use.
void read_mtl(const Source& source, Scene_data& scene, Udim_sets& udims);

/// Gives a material the texture, with the image that the MTL file `library` refers to.
void add_mtl_texture(Material& material, Texture texture, const Source& library,
                     std::string_view reference, Scene_data& scene);

/// Writes the scene's materials beside the output, under `names`. Returns the file's name.
std::string write_mtl(const Sink& sink, const std::vector<std::string>& names);

}  // namespace whittle::internal
