// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <functional>

#include "scene/scene_data.h"
#include "whittle/options.h"
#include "whittle/report.h"

namespace whittle::internal {

/// Simplifies `scene` to each of `targets`, which descend, and hands over each result. Edge
/// collapse passes them all in one run. Returns false if it was cancelled.
bool simplify_to_each(const Scene_data& scene, const std::vector<std::size_t>& targets,
                      const Simplify_options& options,
                      const std::function<void(Scene_data, Report)>& take);

}  // namespace whittle::internal
