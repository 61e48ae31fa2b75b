// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "scene/scene_data.h"

namespace whittle::internal {

/// Colours that are real numbers may run to 1 or to 255. One such value settles it for all.
inline bool is_on_byte_scale(double color) { return color > 1.5; }

/// Whether writing the scene's colours in `space` would change any.
bool needs_conversion(const Scene_data& scene, Color_space space);
void convert_colors(Scene_data& scene, Color_space space);

/// Whether a material that is used has a factor other than white.
bool has_color_factors(const Part& part, const std::vector<Material>& materials);
/// Multiplies those into the part's colours, which are sRGB, or gives it some.
void paint_color_factors(Part& part, const std::vector<Material>& materials);

}  // namespace whittle::internal
