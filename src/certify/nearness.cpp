// SPDX-License-Identifier: GPL-3.0-or-later
#include "certify/nearness.h"

#include "certify/face_frame.h"
#include "geometry/predicates.h"
#include "mesh/adjacency.h"
#include "support/few.h"
#include "support/parallel.h"

namespace whittle::internal {
namespace {

/// What lies this far outside the unit triangle still counts as over it.
constexpr double padding = 1e-9;
/// No edge of a real mesh passes through this point of the unit triangle.
constexpr Vec2 probe{0.3183098861837907, 0.3678794411714423};
/// A margin may take this share of an altitude, which leaves the probe clear of it.
constexpr double widest_margin = 0.3;

/// Which faces a flood has covered, without clearing anything between floods.
class Visits {
 public:
  void start(std::size_t faces) {
    if (stamps_.size() < faces || ++stamp_ == 0) {
      stamps_.assign(std::max(faces, stamps_.size()), 0);
      stamp_ = 1;
    }
    pending.clear();
  }
  bool has(Index face) const { return stamps_[face] == stamp_; }
  void add(Index face) { stamps_[face] = stamp_; }

  /// Those of covered faces that the flood has yet to cross.
  std::vector<Halfedge> pending;

 private:
  std::vector<std::uint32_t> stamps_;
  std::uint32_t stamp_ = 0;
};

/// One bit for each side of the unit triangle that a point lies beyond, by the corner that it
/// faces.
unsigned sides_passed(const Vec3& p) {
  return (p[0] + p[1] > 1 + padding ? 1U : 0) | (p[0] < -padding ? 2U : 0) |
         (p[1] < -padding ? 4U : 0);
}

/// The shares of a segment between which it lies over the unit triangle.
std::optional<Vec2> clip_to_unit_triangle(const Vec3& a, const Vec3& b) {
  const Vec3 from = Face_frame::barycentric(a) + Vec3{padding, padding, padding};
  const Vec3 to = Face_frame::barycentric(b) + Vec3{padding, padding, padding};
  Vec2 shares{0, 1};
  for (std::size_t k = 0; k < 3; ++k) {
    if (from[k] < 0 && to[k] < 0) return std::nullopt;
    if (from[k] < 0) shares[0] = std::max(shares[0], from[k] / (from[k] - to[k]));
    if (to[k] < 0) shares[1] = std::min(shares[1], from[k] / (from[k] - to[k]));
  }
  return shares[0] <= shares[1] ? std::optional(shares) : std::nullopt;
}

/// The weights of the point of a face that lies over (u, v), if one does.
std::optional<Vec3> weights_over(const Corners& face, const Vec2& at) {
  Vec3 weights{};
  for (std::size_t k = 0; k < 3; ++k)
    weights[k] =
        signed_area(at.data(), face[next_corner(k)].data(), face[previous_corner(k)].data());
  const double whole = weights[0] + weights[1] + weights[2];
  if (whole == 0 || weights[0] * whole < 0 || weights[1] * whole < 0 || weights[2] * whole < 0)
    return std::nullopt;
  return (1 / whole) * weights;
}

/// How often a face winds around the probe; nothing if one of its edges may pass through that.
std::optional<int> winding_of(const Corners& face) {
  for (std::size_t d = 0; d < 2; ++d) {
    if (std::min({face[0][d], face[1][d], face[2][d]}) > probe[d] ||
        std::max({face[0][d], face[1][d], face[2][d]}) < probe[d])
      return 0;
  }
  int sum = 0;
  int sides = 0;
  for (std::size_t k = 0; k < 3; ++k) {
    const Vec3& to = face[next_corner(k)];
    const int turn = orientation({face[k][0], face[k][1]}, {to[0], to[1]}, probe);
    sum += turn;
    sides += std::abs(turn);
  }
  if (sides < 3) return std::nullopt;
  return sum / 3;
}

/// A part of the subject: the barycentric coordinates of its corners.
using Piece_of_subject = Corners;

Corners corners_of_piece(const Corners& whole, const Piece_of_subject& piece) {
  return {point_at(whole, piece[0]), point_at(whole, piece[1]), point_at(whole, piece[2])};
}

}  // namespace

/// Crosses every edge that passes over a piece of the subject, unless the face beyond is missing or
/// too far; the piece then gives up a margin that holds the edge. The covered faces have their
/// outline outside the rest, and so cover all of that if they wind around one point of it.
class Nearness::Flood {
 public:
  Flood(const Nearness& surface, const Subject& subject, const Piece_of_subject& piece,
        const Corners& corners, const Tolerances& tolerances)
      : surface_(surface),
        subject_(subject),
        piece_(piece),
        corners_(corners),
        tolerances_(tolerances),
        frame_(corners) {}

  /// The distance that it proves.
  std::optional<double> run(Index start) {
    thread_local Visits visits;
    visits.start(surface_.tree_.size());
    if (!frame_.is_sound() || !surface_.is_in(subject_.region, start) || !enter(start, visits))
      return std::nullopt;
    while (!visits.pending.empty()) {
      const Halfedge h = visits.pending.back();
      visits.pending.pop_back();
      const Index face = surface_.across_[h];
      if ((face == no_index || (!visits.has(face) && !enter(face, visits))) && !stop_at(h))
        return std::nullopt;
    }
    const double distance = bound();
    return winding_ != 0 && is_decided_ && distance <= least_tolerance_ ? std::optional(distance)
                                                                        : std::nullopt;
  }

  /// The weights in the subject of a point at which the surface was too high or low, or ended.
  std::optional<Vec3> suspect() const {
    return suspect_ ? std::optional(in_subject(*suspect_)) : std::nullopt;
  }

 private:
  Vec3 in_subject(const Vec3& local) const {
    return point_at(piece_, Face_frame::barycentric(local));
  }

  /// Covers a face, unless it is too far from the piece somewhere.
  bool enter(Index f, Visits& visits) {
    const Corners given = surface_.tree_.corners(f);
    const Corners face{frame_(given[0]), frame_(given[1]), frame_(given[2])};
    const std::array passed{sides_passed(face[0]), sides_passed(face[1]), sides_passed(face[2])};
    // The gaps are convex, so they are largest at a corner of the part that lies over the piece.
    Vec3 worst{};
    double in_poses = 0;
    const auto note = [&](const Vec3& weights, const Vec3& local) {
      if (std::abs(local[2]) > std::abs(worst[2])) worst = local;
      if (subject_.lift != nullptr)
        in_poses = std::max(
            in_poses, subject_.lift->gap_in_poses(f, weights, subject_.lifted, in_subject(local)));
    };
    unsigned crossing = 0;
    for (std::size_t k = 0; k < 3; ++k) {
      const std::size_t j = next_corner(k);
      const auto note_on_edge = [&](double share) {
        Vec3 weights{};
        weights[k] = 1 - share;
        weights[j] = share;
        note(weights, face[k] + share * (face[j] - face[k]));
      };
      if ((passed[k] & passed[j]) != 0) continue;
      const std::optional<Vec2> shares =
          (passed[k] | passed[j]) == 0 ? Vec2{0, 1} : clip_to_unit_triangle(face[k], face[j]);
      if (!shares) continue;
      crossing |= 1U << k;
      note_on_edge((*shares)[0]);
      if (passed[j] != 0) note_on_edge((*shares)[1]);
    }
    const unsigned around = passed[0] | passed[1] | passed[2];
    for (std::size_t k = 0; k < 3; ++k) {
      if ((around | 1U << k) != 7) continue;
      const Vec2 corner{k == 1 ? 1.0 : 0.0, k == 2 ? 1.0 : 0.0};
      if (const std::optional<Vec3> weights = weights_over(face, corner))
        note(*weights, {corner[0], corner[1], point_at(face, *weights)[2]});
    }
    const double tolerance = tolerances_(f);
    if (!(std::max(square(worst[2]), in_poses) <= square(tolerance))) {
      suspect_ = worst;
      return false;
    }
    highest_ = std::max(highest_, std::abs(worst[2]));
    in_poses_ = std::max(in_poses_, in_poses);
    least_tolerance_ = std::min(least_tolerance_, tolerance);
    const std::optional<int> winding = winding_of(face);
    winding_ += winding.value_or(0);
    is_decided_ &= winding.has_value();
    visits.add(f);
    for (Index k = 0; k < 3; ++k) {
      const Index other = surface_.across_[3 * f + k];
      if ((crossing >> k & 1U) != 0 && (other == no_index || !visits.has(other)))
        visits.pending.push_back(3 * f + k);
    }
    return true;
  }

  /// Widens the margin along one side so that it holds the edge. Returns false if none can.
  bool stop_at(Halfedge h) {
    const Corners given = surface_.tree_.corners(Adjacency::face(h));
    const Vec3 a = frame_(given[h % 3]);
    const Vec3 b = frame_(given[next_corner(h % 3)]);
    const Vec2 shares = clip_to_unit_triangle(a, b).value_or(Vec2{0, 1});
    const Vec3 first = Face_frame::barycentric(a + shares[0] * (b - a));
    const Vec3 last = Face_frame::barycentric(a + shares[1] * (b - a));
    // How far the piece's corners move in, and the side.
    std::pair<double, std::size_t> least{infinity, 0};
    for (std::size_t k = 0; k < 3; ++k) {
      const double share = std::max(first[k], last[k]);
      const double reach =
          std::max(frame_.sides()[next_corner(k)], frame_.sides()[previous_corner(k)]);
      if (share < widest_margin) least = std::min(least, {share * reach, k});
    }
    const std::size_t side = least.second;
    margins_[side] = std::max({margins_[side], first[side], last[side]});
    if (least.first <= tolerances_.limit) return true;
    if (!suspect_) suspect_ = a + 0.5 * (shares[0] + shares[1]) * (b - a);
    return false;
  }

  /// No point of the piece is farther from what the margins leave than one of its corners is.
  double bound() const {
    double inset = 0;
    double inset_in_poses = 0;
    for (std::size_t k = 0; k < 3 && margins_ != Vec3{}; ++k) {
      const auto step_in = [&](const Corners& t) {
        return margins_[next_corner(k)] * (t[next_corner(k)] - t[k]) +
               margins_[previous_corner(k)] * (t[previous_corner(k)] - t[k]);
      };
      inset = std::max(inset, squared_length(step_in(corners_)));
      if (subject_.lift != nullptr)
        inset_in_poses = std::max(inset_in_poses,
                                  subject_.lift->length_in_poses(subject_.lifted, step_in(piece_)));
    }
    return std::max(std::sqrt(square(highest_) + inset),
                    std::sqrt(in_poses_) + std::sqrt(inset_in_poses));
  }

  const Nearness& surface_;
  const Subject& subject_;
  const Piece_of_subject& piece_;
  const Corners& corners_;
  const Tolerances& tolerances_;
  Face_frame frame_;
  /// Along the side that faces each corner, as a share of the altitude.
  Vec3 margins_{};
  double highest_ = 0;
  /// Squared.
  double in_poses_ = 0;
  double least_tolerance_ = infinity;
  int winding_ = 0;
  bool is_decided_ = true;
  std::optional<Vec3> suspect_;
};

Nearness::Nearness(const std::vector<Vec3>& positions, const std::vector<Triangle>& triangles,
                   std::vector<Index> regions)
    : tree_(positions, triangles), regions_(std::move(regions)), across_(3 * triangles.size()) {
  const Adjacency adjacency(triangles, positions.size());
  parallel_for(across_.size(), 16384, [&](std::size_t h) {
    const Halfedge other = adjacency.opposite(static_cast<Halfedge>(h));
    across_[h] = other != no_index && (regions_.empty() || regions_[h / 3] == regions_[other / 3])
                     ? Adjacency::face(other)
                     : no_index;
  });
}

Nearness::Verdict Nearness::check(const Subject& subject, const Tolerances& tolerances, Index hint,
                                  int most_pieces) const {
  double seen = 0;
  const auto is_too_far = [&](const Vec3& weights) {
    const Vec3 p = point_at(subject.corners, weights);
    const Closest_point near =
        regions_.empty() ? tree_.closest(p, hint)
                         : tree_.closest_if(p, std::nextafter(tolerances.limit, infinity) + 1e-150,
                                            [&](Index f) { return is_in(subject.region, f); });
    if (near.face == no_index) return true;
    hint = near.face;
    seen = std::max(seen, std::sqrt(near.squared_distance));
    return !(std::sqrt(near.squared_distance) <= tolerances(near.face)) ||
           (subject.lift != nullptr &&
            subject.lift->gap_in_poses(hint, near.barycentric, subject.lifted, weights) >
                square(tolerances(hint)));
  };
  const auto farthest_corner = [&](const Piece_of_subject& piece, const Corners& t) {
    double most = 0;
    for (std::size_t k = 0; k < 3; ++k) {
      const Projection foot = project(t[k], tree_.corners(hint));
      most = std::max(most, foot.squared_distance);
      if (subject.lift != nullptr)
        most = std::max(
            most, subject.lift->gap_in_poses(hint, foot.barycentric, subject.lifted, piece[k]));
    }
    return std::sqrt(most);
  };

  Few<Piece_of_subject> pieces{Piece_of_subject{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}}};
  // A hint that lies under the triangle spares the search.
  if (hint != no_index) {
    Flood flood(*this, subject, pieces[0], subject.corners, tolerances);
    if (const std::optional<double> distance = flood.run(hint)) return {true, *distance};
    if (const std::optional<Vec3> p = flood.suspect(); p && is_too_far(*p)) return {false, seen};
  }
  double bound = 0;
  for (std::size_t i = 0; i < pieces.size(); ++i) {
    const Piece_of_subject piece = pieces[i];
    const Corners t = i == 0 ? subject.corners : corners_of_piece(subject.corners, piece);
    if (static_cast<int>(i) == most_pieces || is_too_far(centroid(piece))) return {false, seen};
    Flood flood(*this, subject, piece, t, tolerances);
    const double farthest = farthest_corner(piece, t);
    if (const auto distance = farthest <= tolerances(hint) ? farthest : flood.run(hint)) {
      bound = std::max(bound, *distance);
      continue;
    }
    if (const std::optional<Vec3> p = flood.suspect(); p && is_too_far(*p)) return {false, seen};
    std::size_t k = 0;
    while (k < 2 && length(t[next_corner(k)] - t[k]) < longest_side(t)) ++k;
    const Vec3 middle = 0.5 * (piece[k] + piece[next_corner(k)]);
    pieces.push_back({piece[k], middle, piece[previous_corner(k)]});
    pieces.push_back({middle, piece[next_corner(k)], piece[previous_corner(k)]});
  }
  return {true, bound};
}

}  // namespace whittle::internal
