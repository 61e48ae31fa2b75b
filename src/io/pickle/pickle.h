// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <string>

#include "whittle/scene.h"

namespace whittle::internal {

/// All that a scene holds, in CBOR. Fields go by their names, and one that is missing keeps its
/// default, so a later release can read what an earlier one has written.
std::string pickled(const Scene& scene);
/// Throws `Input_error`. Like any pickle, the bytes must be trusted.
Scene unpickled(const std::string& bytes);

}  // namespace whittle::internal
