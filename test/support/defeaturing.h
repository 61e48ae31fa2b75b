// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "geometry/self_intersections.h"
#include "support/checks.h"
#include "whittle/defeature.h"

namespace whittle::test {

inline Defeature_options under(double size) {
  Defeature_options options;
  options.size = Length::units(size);
  return options;
}

/// Defeatures, and checks what is promised of every closed input.
inline Description defeatured(Indexed_mesh mesh, const Defeature_options& options,
                              std::vector<Feature>* features = nullptr) {
  const Defeature_report report = defeature(mesh, options);
  if (features != nullptr) *features = report.features;
  Description result = describe(mesh);
  EXPECT_TRUE(result.oriented_manifold);
  EXPECT_EQ(result.border_edges + result.zero_area_faces, 0U);
  EXPECT_THAT(find_self_intersections(mesh.positions, mesh.triangles), IsEmpty());
  return result;
}

}  // namespace whittle::test
