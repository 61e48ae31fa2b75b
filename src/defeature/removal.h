// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "defeature/extension.h"

namespace whittle::internal {

constexpr const char* blend_reason = "the surfaces beside it cannot be extended to meet";

/// Removes those of the features that should go, and holds each that cannot, with the reason.
///
/// Those that touch are tried as one, and then one by one, in rounds, since each that goes may free
/// another. Blends come after the features that cross them, and membranes and sharpening last.
void remove_found_features(Workpiece& piece, const std::vector<Found_feature>& found,
                           const Supports& supports);

}  // namespace whittle::internal
