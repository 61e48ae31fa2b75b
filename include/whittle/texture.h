// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "whittle/report.h"
#include "whittle/scene.h"

namespace whittle {
/// \addtogroup levels
/// @{

struct Fill_report {
  std::size_t images = 0;
  std::size_t texels = 0;
  std::vector<std::string> warnings;
};

/// Fills the texels that no face uses by pull-push, so that a simplified mesh which strays onto
/// them shows no background. Used texels stay bit for bit. A filled image becomes a PNG, under a
/// new name.
Fill_report fill_textures(Scene& scene);

struct Bake_options {
  /// The side of the one new page, in texels. Unset, the texels follow those of the old images and
  /// the faces that are kept, on as many pages of at most 4096 a side as that needs.
  std::optional<std::size_t> size;
  /// Unset, JPEG if all of the old images are, WebP likewise, and else PNG. A map with transparency
  /// is never a JPEG, and unless this is set, one of 16 bits stays a PNG.
  std::optional<Texture_format> format = std::nullopt;
};

/// Simplifies free of seams, lays out a new atlas, and bakes into it the original's colours, its
/// other maps, and a tangent-space normal map by glTF's conventions. The promises of `simplify`
/// hold for the shape.
///
/// \throws Option_error as `simplify` does, and if the charts do not fit the size.
Report simplify_and_bake(Scene& scene, const Simplify_options& options,
                         const Bake_options& bake = {});

/// @}
}  // namespace whittle
