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
/// A face that turns by less than about 15 degrees is not checked for folds.
constexpr double slight_turn = 0.965;
/// Nor is, in haste, one that turns by 45 degrees and then lies within 60 of the mean normal.
constexpr double filtered_turn = 0.7;
constexpr double filtered_agreement = 0.5;
/// Up to this many faces at one end, comparing all pairs is quicker than sorting.
constexpr std::size_t most_compared_faces = 64;

const Limits& limits_of(Strictness strictness) {
  return strictness == Strictness::cautious  ? cautious_limits
         : strictness >= Strictness::lenient ? lenient_limits
                                             : strict_limits;
}

/// One bit for each of `these` that is among `those`.
unsigned places_of_any(const Star::Indices& those, const Star::Indices& these) {
  Eight_flags found{};
  for (const Index v : those) found = found | (Eight(these) == v);
  return found.bits();
}

/// Whether `holds` for every vertex that is a neighbour of both ends.
template <class Holds>
bool for_all_common_neighbours(const Corner_table& mesh, Workspace& work, const Holds& holds) {
  const Star& own = work.stars[0];
  const Star& other = work.stars[1];
  std::vector<Index>& sorted = work.indices;
  const bool sorts = std::min(own.size(), other.size()) > most_compared_faces;
  if (sorts) {
    sorted.clear();
    for (const Spoke& spoke : other) sorted.insert(sorted.end(), {spoke.next, spoke.previous});
    std::sort(sorted.begin(), sorted.end());
  }
  // Around a regular vertex, every neighbour is some face's `next`.
  const auto holds_for = [&](const Star::Indices& neighbours) {
    unsigned places = 0;
    for (std::size_t i = 0; sorts && i < neighbours.size(); ++i)
      places |= std::binary_search(sorted.begin(), sorted.end(), neighbours[i]) ? 1U << i : 0;
    for (std::size_t k = 0; !sorts && k < other.blocks(); ++k) {
      places |= places_of_any(other.block(k).next, neighbours);
      if (mesh.vertices[other.center()].irregular)
        places |= places_of_any(other.block(k).previous, neighbours);
    }
    places &=
        ~(Star::places_of(own.center(), neighbours) | Star::places_of(other.center(), neighbours));
    for (; places != 0; places &= places - 1) {
      if (!holds(neighbours[__builtin_ctz(places)])) return false;
    }
    return true;
  };
  for (std::size_t k = 0; k < own.blocks(); ++k) {
    if (!holds_for(own.block(k).next) ||
        (mesh.vertices[own.center()].irregular && !holds_for(own.block(k).previous)))
      return false;
  }
  return true;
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
  const Star& star = work.stars[0];
  Few<Index> apexes;
  star.for_each_touching(
      b, [&](std::size_t f) { apexes.push_back(star[f].next ^ star[f].previous ^ b); });
  if (apexes.empty()) return false;
  if (mesh.vertices[a].irregular && mesh.vertices[b].irregular) {
    const Star_edges& at_a = work.ends[0].edges;
    const Star_edges& at_b = work.ends[1].edges;
    const auto closes_a_loop = [&](Index apex) {
      return is_singular(at_a.kind_of(apex)) && is_singular(at_b.kind_of(apex));
    };
    if ((at_a.has_singular() && at_b.has_singular() && !is_singular(at_a.kind_of(b))) ||
        std::any_of(apexes.begin(), apexes.end(), closes_a_loop))
      return false;
  }
  const auto is_apex = [&](Index v) {
    bool found = false;
    for (const Index apex : apexes) found |= apex == v;
    return found;
  };
  // Nor may both ends have a face on the same two apexes, as in a tetrahedron.
  const auto doubles_no_face = [&](Index apex) {
    bool doubled = false;
    star.for_each_touching(apex, [&](std::size_t f) {
      const Index third = star[f].next ^ star[f].previous ^ apex;
      doubled = doubled ||
                (is_apex(third) &&
                 std::any_of(work.stars[1].begin(), work.stars[1].end(),
                             [&](const Spoke& s) { return s.touches(apex) && s.touches(third); }));
    });
    return !doubled;
  };
  return for_all_common_neighbours(mesh, work, is_apex) &&
         std::all_of(apexes.begin() + 1, apexes.end(), doubles_no_face);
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

bool keeps_seams(const Corner_table& mesh, Index a, Index b, const Workspace& work) {
  if (!mesh.vertices[a].seam && !mesh.vertices[b].seam) return true;
  const Star_edges& at_a = work.ends[0].edges;
  const Star_edges& at_b = work.ends[1].edges;
  if (at_a.sides().empty() || at_b.sides().empty()) return true;
  const auto closes_a_chart = [&](const Star_edges::Side& side) {
    return at_b.kind_of(side.end) != Edge_kind::smooth;
  };
  return at_a.kind_of(b) != Edge_kind::smooth && (at_a.count() == 2 || at_b.count() == 2) &&
         std::none_of(at_a.sides().begin(), at_a.sides().end(), closes_a_chart);
}

bool keeps_shape_of_face(const Corner_table& mesh, std::size_t end, const Spoke& spoke,
                         const Vec3& position, Strictness strictness, const Facing& facing,
                         const Workspace& work) {
  const Limits& limits = limits_of(strictness);
  const Index a = work.stars[0].center();
  const Index b = work.stars[1].empty() ? a : work.stars[1].center();
  const Face_shape before(mesh.position(end == 0 ? a : b), mesh.position(spoke.next),
                          mesh.position(spoke.previous));
  const Face_shape after(position, mesh.position(spoke.next), mesh.position(spoke.previous));
  const bool had_normal = before.rounder_than(degenerate);
  if (!after.rounder_than(limits.roundness)) {
    if (!had_normal && !after.rounder_than(degenerate)) return true;
    if (!after.rounder_than(
            std::max(degenerate, limits.thinning * before.squared_normal / before.squared_sides)))
      return false;
  }
  if (!facing.allows(mesh, mesh.vertices[a].facing & mesh.vertices[b].facing, spoke.next,
                     spoke.previous, after.normal))
    return false;
  if (had_normal) {
    const double product = dot(before.normal, after.normal);
    const double lengths = before.squared_normal * after.squared_normal;
    if (product > 0 && square(product) > square(slight_turn) * lengths) return true;
    if (!(product > 0 && square(product) > square(limits.turn) * lengths)) return false;
  }
  return !folds(mesh, a, b, position, spoke, had_normal ? normalized(before.normal) : Vec3{},
                normalized(after.normal), limits.fold, work);
}

bool keeps_shape(const Corner_table& mesh, Index a, Index b, const Vec3& position,
                 Strictness strictness, const Facing& facing, const Workspace& work) {
  const unsigned faced = mesh.vertices[a].facing & mesh.vertices[b].facing;
  const bool filters =
      strictness == Strictness::filtered && !work.ends[0].pointed && !work.ends[1].pointed;
  Shape_screen screen{
      {},
      limits_of(strictness).roundness,
      slight_turn,
      filtered_turn,
      filtered_agreement,
      filters ? normalized(work.ends[0].moments.normal + work.ends[1].moments.normal) : Vec3{},
      Facing::normals_that_face(faced),
      facing.up(),
      Facing::has_up(faced) ? 0 : -infinity};
  for (std::size_t end = 0; end < 2; ++end) {
    const Star& star = work.stars[end];
    if (star.empty() || mesh.position(star.center()) == position) continue;
    screen.step = position - mesh.position(star.center());
    const Index other = end == 0 ? b : a;
    for (std::size_t k = 0; k < star.blocks(); ++k) {
      unsigned doubtful = star.faces_in(k) &
                          ~(work.ends[end].fan.passing(k, screen) | star.block(k).touching(other));
      for (; doubtful != 0; doubtful &= doubtful - 1) {
        const Spoke spoke = star[k * Star::block_size + __builtin_ctz(doubtful)];
        if (!keeps_shape_of_face(mesh, end, spoke, position, strictness, facing, work))
          return false;
      }
    }
  }
  return true;
}

bool keeps_texture_orientation(const Corner_table& mesh, Index a, Index b, const Workspace& work) {
  const Attribute_table& table = mesh.attributes;
  for (const Attribute_table::Slot& slot : table.slots()) {
    if (slot.kind != Attribute_kind::texcoord) continue;
    for (std::size_t end = 0; end < 2; ++end) {
      const Star& star = work.stars[end];
      for (std::size_t f = 0; f < star.size(); ++f) {
        if (star[f].touches(end == 0 ? b : a)) continue;
        const Triangle& w = star.wedges(f);
        const double* merged = &work.merged_rows[work.merge.merged_at(end, f) * table.width()];
        if (!keeps_orientation(table.row(w[0]) + slot.offset, merged + slot.offset,
                               table.row(w[1]) + slot.offset, table.row(w[2]) + slot.offset))
          return false;
      }
    }
  }
  return true;
}

}  // namespace whittle::internal
