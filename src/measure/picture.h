// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "measure/render.h"
#include "measure/scene_surface.h"
#include "whittle/output_batch.h"

namespace whittle::internal {

constexpr std::size_t panel_size = 560;

/// The surface's colours, lit. A surface without any is a light grey.
Shader lit(const Scene_surface& surface, const Camera& camera);

/// Draws the surface into a panel of `picture`; with its edges, unless that is the first.
void draw_panel(const Scene_surface& surface, const Camera& camera, std::size_t panel,
                Bitmap& picture);

/// Into the first panel.
void draw_labels(const std::vector<Picture_label>& labels, const Camera& camera, Bitmap& picture);

/// `a`, `b` with its edges, and `b` coloured from blue (no distance) to red (`largest`).
Bitmap comparison_picture(const Scene_surface& a, const Scene_surface& b, double largest,
                          const Camera& camera);

}  // namespace whittle::internal
