// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "certify/facing.h"
#include "collapse/workspace.h"

// The checks of an edge whose ends `a` and `b` have been measured in the workspace.
namespace whittle::internal {

/// How much a step may distort its faces. A run turns `lenient` once no `strict` step is left. As a
/// `last_resort` it also gives up its soft constraints: large planes, and the distance between
/// charts. A fit is `cautious`, because it moves the same vertex many times. Far from its target a
/// run is `filtered`: as strict, but on a smooth patch it takes a face that agrees with the others
/// to fold against none, which saves a seventh of the time.
enum class Strictness { cautious, filtered, strict, lenient, last_resort };

/// A face's normal and the square of its area over its squared sides, at most 1/12.
struct Face_shape {
  Vec3 normal;
  double squared_normal;
  double squared_sides;

  [[gnu::always_inline]] Face_shape(const Vec3& corner, const Vec3& next, const Vec3& previous) {
    const Vec3 u = next - corner;
    const Vec3 v = previous - corner;
    normal = cross(u, v);
    squared_normal = dot(normal, normal);
    squared_sides = square(dot(u, u) + dot(v, v));
  }
  bool rounder_than(double limit) const { return squared_normal > limit * squared_sides; }
};

/// The link condition (Dey, Edelsbrunner, Guha and Nekhayev 1999), with borders and branches as
/// the boundary of the complex.
bool keeps_topology(const Corner_table& mesh, Index a, Index b, Workspace& work);

/// Whether the collapse leaves, nearby, a face of every group that it takes one from.
bool keeps_groups(const Corner_table& mesh, Index a, Index b, const Workspace& work);

/// Whether each glued piece that has both ends also has the edge, so that it is not pinched.
bool keeps_pieces(const Corner_table& mesh, Index a, Index b, const Workspace& work);
/// Whether the end that does not stay is only in pieces that the other is in.
bool has_all_pieces(const Corner_table& mesh, const Star& staying, const Star& leaving);

/// Whether the collapse leaves every seam and every meeting of seams in being.
bool keeps_seams(const Corner_table& mesh, Index a, Index b, const Workspace& work);

/// Whether the faces that survive stay unflipped, unfolded and with area, when both ends go to
/// `position`. To move one vertex, pass it as both ends, with `work.stars[1]` empty.
bool keeps_shape(const Corner_table& mesh, Index a, Index b, const Vec3& position,
                 Strictness strictness, const Facing& facing, const Workspace& work);

/// The same for one face of the star at one end, where the screen in vector lanes leaves a doubt.
bool keeps_shape_of_face(const Corner_table& mesh, std::size_t end, const Spoke& spoke,
                         const Vec3& position, Strictness strictness, const Facing& facing,
                         const Workspace& work);

/// Whether every texture triangle that survives keeps its orientation with `work.merged_rows`.
bool keeps_texture_orientation(const Corner_table& mesh, Index a, Index b, const Workspace& work);

/// Whether a texture triangle keeps its orientation when its first corner moves.
inline bool keeps_orientation(const double* from, const double* to, const double* next,
                              const double* previous) {
  const double before = signed_area(from, next, previous);
  return before == 0 || before * signed_area(to, next, previous) > 0;
}

}  // namespace whittle::internal
