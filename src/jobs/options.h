// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "whittle/options.h"

namespace whittle::internal {

/// Each throws `Option_error` for a value that is out of range.
void check_length(const std::optional<Length>& length, const char* what);
/// For the calls on a `Surface_mesh`.
void refuse_weld(const std::optional<Length>& weld);
void check_patch_options(const Patch_options& patches, const Cluster_weights& weights);

/// Whether the method runs on the collapse schedulers, and so takes their options.
inline bool collapses(Method method) {
  return method == Method::quadric || method == Method::gh97 || method == Method::gh98 ||
         method == Method::energy;
}

/// Whether the parallel scheduler runs it.
inline bool runs_in_parallel(const Simplify_options& options) {
  return collapses(options.method) && options.method != Method::energy &&
         options.engine == Engine::parallel;
}

}  // namespace whittle::internal
