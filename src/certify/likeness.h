// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <functional>
#include <vector>

#include "geometry/vec3.h"
#include "whittle/internal/wedge_mesh.h"

namespace whittle::internal {

/// The poses of a mesh, besides the one that it is in.
struct Posing {
  std::size_t count = 0;
  /// Writes where each pose puts a vertex that has this position and this row of attributes.
  std::function<void(const Vec3& position, const double* row, Vec3* posed)> place = nullptr;
};

/// What a bound holds besides the distance between two surfaces.
struct Likeness {
  struct Held_attribute {
    /// Among the mesh's attributes.
    std::size_t number;
    /// The length that a difference of one counts as. For texture coordinates it is the mean over
    /// the mesh, and a face's own mapping takes its place.
    double scale;
    /// The share of that length which is the attribute's weight, for texture coordinates.
    double weight = 1;
  };

  /// Whether each region is held to the bound by itself, which holds the outlines between them.
  bool outlines = false;
  /// Colours, scalars, texture coordinates and labels.
  std::vector<Held_attribute> attributes = {};
  Posing poses = {};
};

/// For each face a number, from zero up, that it shares with the faces of the same group, the same
/// charts and the same labels. Empty if there is only one such region.
std::vector<Index> regions_of(const Wedge_mesh& mesh, const Likeness& likeness);

/// Whether the attribute's values mark areas, rather than single vertices.
bool labels_areas(const Wedge_mesh& mesh, const Attribute& labels);

/// The values that the corners of a face have, each once, in order, and then the last again.
inline Vec3 set_of_labels(Vec3 labels) {
  std::sort(labels.begin(), labels.end());
  if (labels[0] == labels[1]) labels[1] = labels[2];
  return labels;
}

}  // namespace whittle::internal
