// SPDX-License-Identifier: GPL-3.0-or-later
#include "collapse/validity.h"

namespace whittle::internal {
namespace {

struct Limits {
  /// The least cosine between a face's normals before and after.
  double turn;
  /// Below this roundness, a face may only lose the share that `thinning` leaves.
  double roundness;
  double thinning;
  /// The least cosine between neighbouring faces, unless they met that sharply before.
  double fold;
};

// A face may turn by 37 degrees in a fit, by 75 in a collapse, and by 90 as a last resort.
// Neighbours may come to meet at 78, 60 and 18 degrees.
constexpr Limits cautious_limits{0.8, 1e-5, 0.7, -0.2};
constexpr Limits strict_limits{0.25, 1e-8, 0.2, -0.5};
constexpr Limits lenient_limits{0, 1e-14, 1, -0.95};
/// A face less round than this has no normal worth keeping.
constexpr double degenerate = 1e-22;
/// How much the cosine of an edge that was sharp already may fall, so that creases can still move.
constexpr double fold_slack = 0.15;
/// Up to this product of the valences, comparing all pairs is quicker than sorting.
constexpr std::size_t most_compared_pairs = 1024;

bool both_have_a_face(const Workspace& work, Index a, Index b, Index c, Index d) {
  const auto has = [&](const Star& star, Index other_end) {
    return std::any_of(star.begin(), star.end(), [&](const Spoke& s) {
      return !s.touches(other_end) && s.touches(c) && s.touches(d);
    });
  };
  return has(work.stars[0], b) && has(work.stars[1], a);
}

bool regular_link_condition(Index a, Index b, const Workspace& work) {
  std::size_t shared = 0;
  std::size_t dying = 0;
  std::array<Index, 2> apexes{};
  for (const Spoke& s : work.stars[0]) {
    for (const Spoke& t : work.stars[1]) shared += s.next == t.next ? 1 : 0;
    if (s.touches(b)) apexes[dying++ & 1U] = s.next == b ? s.previous : s.next;
  }
  return shared == 2 && dying == 2 && !both_have_a_face(work, a, b, apexes[0], apexes[1]);
}

bool general_link_condition(const Corner_table& mesh, Index a, Index b, Workspace& work) {
  std::array<bool, 2> singular{};
  for (std::size_t end = 0; end < 2; ++end) {
    work.edges[end].assign(mesh, work.stars[end]);
    for (const Star_edges::Edge& edge : work.edges[end].edges()) singular[end] |= edge.singular();
  }
  const Star_edges::Edge* collapsing = work.edges[0].find(b);
  if (collapsing == nullptr || (singular[0] && singular[1] && !collapsing->singular()))
    return false;
  std::vector<Index>& apexes = work.indices;
  apexes.clear();
  for (std::size_t i = collapsing->first_face; i < collapsing->last_face; ++i)
    apexes.push_back(work.edges[0].face(i).apex);
  const auto is_apex = [&](Index v) { return std::binary_search(apexes.begin(), apexes.end(), v); };
  for (const Star_edges::Edge& from_a : work.edges[0].edges()) {
    const Star_edges::Edge* from_b = work.edges[1].find(from_a.end);
    if (from_b != nullptr && (!is_apex(from_a.end) || (from_a.singular() && from_b->singular())))
      return false;
  }
  return std::none_of(work.stars[0].begin(), work.stars[0].end(), [&](const Spoke& s) {
    return is_apex(s.next) && is_apex(s.previous) &&
           both_have_a_face(work, a, b, s.next, s.previous);
  });
}

bool has(const Few<Index>& pieces, Index piece) {
  return std::find(pieces.begin(), pieces.end(), piece) != pieces.end();
}

/// The pieces of the star's faces; of those that have the vertex `end`, if that is given.
Few<Index> pieces_of(const Corner_table& mesh, const Star& star, Index end) {
  Few<Index> pieces;
  for (const Spoke& spoke : star) {
    const Index piece = mesh.piece_of_group[mesh.group(spoke.corner)];
    if ((end == no_index || spoke.touches(end)) && !has(pieces, piece)) pieces.push_back(piece);
  }
  return pieces;
}

/// Whether the face at `spoke` of `v` would fold against a neighbour.
bool folds(const Corner_table& mesh, Index a, Index b, const Vec3& position, const Spoke& spoke,
           const Vec3& before, const Vec3& after, double limit, const Workspace& work) {
  const auto moves = [&](Index v) { return v == a || v == b; };
  bool folded = false;
  const auto check = [&](Index pivot, const Spoke& other) {
    const auto moved = [&](Index v) { return moves(v) ? position : mesh.position(v); };
    if (face_of(other.corner) == face_of(spoke.corner) ||
        (moves(other.next) && moves(other.previous)))
      return;
    const double cosine = dot(
        after,
        normalized(area_normal({mesh.position(pivot), moved(other.next), moved(other.previous)})));
    if (cosine >= limit) return;
    const double old_cosine =
        dot(before, normalized(area_normal(mesh.corners(face_of(other.corner)))));
    folded |= old_cosine > limit + fold_slack || cosine < old_cosine - fold_slack;
  };
  // Neighbours run along a shared edge the other way. Those of a hub are found from the edge's
  // other end.
  const auto around = [&](Index pivot, const auto& visit) {
    if (!mesh.vertices[pivot].hub) return mesh.for_each_spoke(pivot, visit);
    const auto turn_to_pivot = [&](Index center, const Spoke& s) {
      if (s.next == pivot) visit({next_in_face(s.corner), s.previous, center});
      if (s.previous == pivot) visit({previous_in_face(s.corner), center, s.next});
    };
    for (std::size_t end = 0; end < 2; ++end) {
      for (const Spoke& s : work.stars[end]) turn_to_pivot(end == 0 ? a : b, s);
    }
    if (pivot == spoke.next)
      mesh.for_each_spoke(spoke.previous,
                          [&](const Spoke& s) { turn_to_pivot(spoke.previous, s); });
  };
  around(spoke.next, [&](const Spoke& other) {
    if (moves(other.next) || other.previous == spoke.previous) check(spoke.next, other);
  });
  around(spoke.previous, [&](const Spoke& other) {
    if (moves(other.previous)) check(spoke.previous, other);
  });
  return folded;
}

}  // namespace

bool keeps_topology(const Corner_table& mesh, Index a, Index b, Workspace& work) {
  const bool regular = !mesh.vertices[a].irregular && !mesh.vertices[b].irregular &&
                       work.stars[0].size() * work.stars[1].size() < most_compared_pairs;
  return regular ? regular_link_condition(a, b, work) : general_link_condition(mesh, a, b, work);
}

bool keeps_groups(const Corner_table& mesh, Index a, Index b, const Workspace& work) {
  if (!mesh.has_groups() || (!mesh.vertices[a].seam && !mesh.vertices[b].seam)) return true;
  return std::all_of(work.stars[0].begin(), work.stars[0].end(), [&](const Spoke& dying) {
    const auto heir_in = [&](const Star& star, Index other_end) {
      return std::any_of(star.begin(), star.end(), [&](const Spoke& s) {
        return !s.touches(other_end) && mesh.group(s.corner) == mesh.group(dying.corner);
      });
    };
    return !dying.touches(b) || heir_in(work.stars[0], b) || heir_in(work.stars[1], a);
  });
}

bool keeps_pieces(const Corner_table& mesh, Index a, Index b, const Workspace& work) {
  if (mesh.piece_of_group.empty() || !mesh.vertices[a].seam || !mesh.vertices[b].seam) return true;
  const Few<Index> at_b = pieces_of(mesh, work.stars[1], no_index);
  const Few<Index> at_edge = pieces_of(mesh, work.stars[0], b);
  const Few<Index> at_a = pieces_of(mesh, work.stars[0], no_index);
  return std::all_of(at_a.begin(), at_a.end(),
                     [&](Index piece) { return !has(at_b, piece) || has(at_edge, piece); });
}

bool has_all_pieces(const Corner_table& mesh, const Star& staying, const Star& leaving) {
  if (mesh.piece_of_group.empty()) return true;
  const Few<Index> there = pieces_of(mesh, staying, no_index);
  return std::all_of(leaving.begin(), leaving.end(), [&](const Spoke& spoke) {
    return has(there, mesh.piece_of_group[mesh.group(spoke.corner)]);
  });
}

bool keeps_seams(const Corner_table& mesh, Index a, Index b, Workspace& work) {
  if (!mesh.vertices[a].seam && !mesh.vertices[b].seam) return true;
  std::array<std::ptrdiff_t, 2> lines{};
  for (std::size_t end = 0; end < 2; ++end) {
    work.edges[end].assign(mesh, work.stars[end]);
    lines[end] =
        std::count_if(work.edges[end].edges().begin(), work.edges[end].edges().end(),
                      [](const Star_edges::Edge& edge) { return edge.kind != Edge_kind::smooth; });
  }
  if (lines[0] == 0 || lines[1] == 0) return true;
  const auto closes_a_chart = [&](const Star_edges::Edge& edge) {
    return edge.kind != Edge_kind::smooth && work.edges[1].find(edge.end) != nullptr &&
           work.edges[1].find(edge.end)->kind != Edge_kind::smooth;
  };
  return work.edges[0].find(b)->kind != Edge_kind::smooth && (lines[0] == 2 || lines[1] == 2) &&
         std::none_of(work.edges[0].edges().begin(), work.edges[0].edges().end(), closes_a_chart);
}

bool keeps_shape(const Corner_table& mesh, Index a, Index b, const Vec3& position,
                 Strictness strictness, const Facing& facing, const Workspace& work) {
  const Limits& limits = strictness == Strictness::strict    ? strict_limits
                         : strictness >= Strictness::lenient ? lenient_limits
                                                             : cautious_limits;
  const std::uint8_t faced = mesh.vertices[a].facing & mesh.vertices[b].facing;
  for (std::size_t end = 0; end < 2; ++end) {
    const Vec3& origin = mesh.position(end == 0 ? a : b);
    if (origin == position) continue;
    for (const Spoke& spoke : work.stars[end]) {
      if (spoke.touches(end == 0 ? b : a)) continue;
      const Face_shape before(origin, mesh.position(spoke.next), mesh.position(spoke.previous));
      const Face_shape after(position, mesh.position(spoke.next), mesh.position(spoke.previous));
      const bool had_normal = before.rounder_than(degenerate);
      if (!after.rounder_than(limits.roundness)) {
        if (!had_normal && !after.rounder_than(degenerate)) continue;
        if (!after.rounder_than(std::max(
                degenerate, limits.thinning * before.squared_normal / before.squared_sides)))
          return false;
      }
      if (!facing.allows(mesh, faced, spoke.next, spoke.previous, after.normal)) return false;
      if (had_normal) {
        const double product = dot(before.normal, after.normal);
        const double lengths = before.squared_normal * after.squared_normal;
        if (product > 0 && square(product) > square(slight_turn) * lengths) continue;
        if (!(product > 0 && square(product) > square(limits.turn) * lengths)) return false;
      }
      if (folds(mesh, a, b, position, spoke, had_normal ? normalized(before.normal) : Vec3{},
                normalized(after.normal), limits.fold, work))
        return false;
    }
  }
  return true;
}

bool keeps_texture_orientation(const Corner_table& mesh, Index a, Index b, const Workspace& work) {
  const Attribute_table& table = mesh.attributes;
  for (const Attribute_table::Slot& slot : table.slots()) {
    if (slot.kind != Attribute_kind::texcoord) continue;
    for (std::size_t end = 0; end < 2; ++end) {
      for (const Spoke& spoke : work.stars[end]) {
        if (spoke.touches(end == 0 ? b : a)) continue;
        const Triangle w = mesh.wedges_from(spoke.corner);
        const double* merged = &work.merged_rows[work.merge.merged_of(w[0]) * table.width()];
        if (!keeps_orientation(table.row(w[0]) + slot.offset, merged + slot.offset,
                               table.row(w[1]) + slot.offset, table.row(w[2]) + slot.offset))
          return false;
      }
    }
  }
  return true;
}

}  // namespace whittle::internal
