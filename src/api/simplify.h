// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <functional>

#include "scene/scene_data.h"
#include "whittle/options.h"
#include "whittle/report.h"

namespace whittle::internal {

inline Report cancelled_report(std::size_t faces) {
  return {faces, faces, Stop_reason::cancelled, 0, std::nullopt, 0, {}};
}

/// Simplifies `scene` to each of `targets`, which descend, and hands over each result. Edge
/// collapse passes them all in one run.
/// \pre The progress callback is from `as_checkpoints`, which cancels by unwinding.
void simplify_to_each(const Scene_data& scene, const std::vector<std::size_t>& targets,
                      const Simplify_options& options,
                      const std::function<void(Scene_data, Report)>& take);

}  // namespace whittle::internal
