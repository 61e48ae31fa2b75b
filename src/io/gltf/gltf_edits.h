// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "io/gltf/gltf_document.h"

namespace whittle::internal {

/// As `Node_document::stop_drawing`.
void stop_drawing(Json& json, std::size_t node);

/// glTF allows no mesh without primitives.
void drop_empty_meshes(Json& json);

}  // namespace whittle::internal
