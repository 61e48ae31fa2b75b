// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "measure/render.h"
#include "measure/surface.h"

namespace whittle::internal {

constexpr std::size_t panel_size = 560;

/// The surface's colours, lit. A surface without any is a light grey.
Shader lit(const Surface& surface, const Camera& camera);

/// Draws the surface into a panel of `picture`; with its edges, unless that is the first.
void draw_panel(const Surface& surface, const Camera& camera, std::size_t panel, Bitmap& picture);

/// `a`, `b` with its edges, and `b` coloured from blue (no distance) to red (`largest`).
Bitmap comparison_picture(const Surface& a, const Surface& b, double largest);

}  // namespace whittle::internal
