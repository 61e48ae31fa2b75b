// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "scene/scene_data.h"

namespace whittle::internal {

/// A node to write. It draws a part, or has children.
struct Branch {
  std::string name;
  Transform local = {};
  std::optional<Index> part = std::nullopt;
  std::vector<Index> children = {};
};

/// The scene's nodes that lead to a part, with whatever else puts each part at its placements. The
/// first only lists the roots, and each comes before its children.
std::vector<Branch> tree_of(const Scene_data& scene);

/// Whether the scene is one mesh whose groups of faces name several objects, as in OBJ.
bool has_objects_in_one_mesh(const Scene_data& scene);
/// Makes a part of each of those objects, at each level of detail.
void split_into_objects(Scene_data& scene);

/// Takes away the faces of a slicer's negative parts and modifiers, which would pass for solid
/// anywhere else. Returns what they were, in words, or nothing if there are none.
std::optional<std::string> leave_out_unprinted(Scene_data& scene);

}  // namespace whittle::internal
