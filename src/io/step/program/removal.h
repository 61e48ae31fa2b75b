// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "io/step/program/model.h"

namespace whittle::step {

struct Unwanted_feature {
  /// By their ids.
  std::vector<int> faces;
  /// No point of the surface should move much farther than this when it goes.
  double size = 0;
  /// Whether it is only listed since it may be in the way of another.
  bool is_obstacle = false;
};

/// Takes features from the exact solids, and extends the faces around them, where OpenCASCADE can
/// do that in time. Those faces keep their ids, names and colours. Returns whether time ran out.
/// \pre As for `try_within`.
bool remove_features(Model& model, const std::vector<Unwanted_feature>& features);

}  // namespace whittle::step
