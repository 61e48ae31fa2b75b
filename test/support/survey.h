// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "scene/scene_data.h"
#include "whittle/scene.h"

namespace whittle::test {

struct Survey_size {
  /// Along each side. A chart has 8 by 8 quads, and a quad is half a metre long.
  Index charts = 8;
  Index texels_a_quad = 4;
  Index page_side = 256;
};

/// A stand-in for a drone's survey, in metres with y up: hills, fields, roads, trees and houses, as
/// one sheet. Its small charts are strewn over all pages at random, as the worst scanners leave
/// them.
Scene survey(const Survey_size& size, Texture_format format = Texture_format::jpeg);

}  // namespace whittle::test
