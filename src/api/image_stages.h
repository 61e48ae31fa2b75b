// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "pipeline/texture_stages.h"

namespace whittle::internal {

extern const Texture_stages image_stages;

}  // namespace whittle::internal
