// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "defeature/workpiece.h"

namespace whittle::internal {

/// The bore of a hole or a cavity that has these faces, or the shank of a bump.
std::optional<Bore> bore_of(const Workpiece& piece, const std::vector<Index>& faces,
                            Feature_kind kind);

}  // namespace whittle::internal
