// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "io/formats.h"
#include "io/gltf/gltf_document.h"

namespace whittle::internal {

/// For a part that is not from glTF: face colours become vertex colours, smoothing groups become
/// normals, and faces without texture coordinates get them where their material needs some.
void adapt_to_gltf(Part& part, const Sink& sink);

/// Takes from a mesh or a primitive the extensions that refer to its old vertices or faces.
/// Returns their names.
std::vector<std::string> drop_outdated_extensions(Json& object);

}  // namespace whittle::internal
