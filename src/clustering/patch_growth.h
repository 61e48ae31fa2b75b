// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "clustering/patch_surface.h"

namespace whittle::internal {

/// Faces sorted into patches, each connected without crossing a wall.
struct Partition {
  std::vector<Index> patch_of_face;
  /// For each patch, the sum of its faces' normals, each as long as twice the face's area.
  std::vector<Vec3> normals;
};

/// The least cosines between a new face's normal and others (Ho 1999, section 4.2.3).
struct Growth_rules {
  double to_patch = -1;
  double to_neighbour = -1;
  /// Replaces both for a face that shares two edges with the patch.
  double in_notch = -1;
  bool drop_tentacles = false;
  std::size_t most_faces = no_index;
};

/// Grows patches that are disks without a pinch.
Partition grow_patches(const Patch_surface& surface, const Growth_rules& rules);

/// Sorts `faces`, which must be one whole patch, into disks. The first keeps its number, and the
/// others are added. `marks` is scratch memory that is zero for each vertex, before and after.
void regrow_patch(const Patch_surface& surface, const std::vector<Index>& faces,
                  const Growth_rules& rules, Partition& partition,
                  std::vector<std::uint8_t>& marks);

/// Cuts any labelling of the faces into disks.
Partition split_into_disks(const Patch_surface& surface, const std::vector<Index>& labels);

/// The largest patches whose vertices lie within `tolerance` of one plane. They may have holes.
Partition planar_patches(const Patch_surface& surface, double tolerance);

}  // namespace whittle::internal
