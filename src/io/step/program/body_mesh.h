// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <nlohmann/json.hpp>

#include "io/step/program/model.h"

namespace whittle::step {

/// Has OpenCASCADE put triangles on the exact faces, about so far from them.
void mesh_roughly(const Model& model, double deflection);

/// The triangles of a body that has been meshed roughly, within `limit` of its faces. Each solid
/// has vertices of its own. Its faces share them wherever they share an edge, so it is closed.
nlohmann::json mesh_of(const Body& body, double limit, std::vector<std::string>& warnings);

}  // namespace whittle::step
