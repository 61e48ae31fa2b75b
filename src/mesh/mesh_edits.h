// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>
#include <vector>

#include "whittle/indexed_mesh.h"

namespace whittle::internal {

/// Keeps the given faces, in that order, with their groups and attributes.
void keep_faces(Indexed_mesh& mesh, const std::vector<Index>& faces);

/// Some faces with their groups, and only the vertices that they use. Its time does not depend on
/// the rest of the mesh.
Indexed_mesh sub_mesh(const Indexed_mesh& mesh, const std::vector<Index>& faces);

/// Replaces each vertex by its `leader`, which leads itself, and drops those that lead none.
void merge_vertices(Indexed_mesh& mesh, const std::vector<Index>& leader);

/// For each vertex, whether a face, a line or a point uses it.
std::vector<bool> vertices_in_use(const Indexed_mesh& mesh);
void drop_unused_vertices(Indexed_mesh& mesh);

/// Copies vertices until all corners of each agree in their key; corner k of face f has key 3f + k.
/// Returns a corner of each vertex, or `no_index` for one without.
std::vector<Index> split_vertices(Indexed_mesh& mesh, const std::vector<std::uint64_t>& keys);

/// Adds `header` as an attribute with one row of `values` for each corner, splitting vertices where
/// their corners differ.
void add_corner_attribute(Indexed_mesh& mesh, Attribute header, const std::vector<double>& values);
/// The same for an attribute that has one row for each face.
void add_to_corners(Indexed_mesh& mesh, const Attribute& of_faces);

}  // namespace whittle::internal
