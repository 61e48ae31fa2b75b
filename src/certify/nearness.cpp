// SPDX-License-Identifier: GPL-3.0-or-later
#include "certify/nearness.h"

#include "certify/face_frame.h"
#include "geometry/predicates.h"
#include "mesh/adjacency.h"
#include "support/parallel.h"

namespace whittle::internal {
namespace {

/// What lies this far outside the unit triangle still counts as over it.
constexpr double padding = 1e-9;
/// No edge of a real mesh passes through this point of the unit triangle.
constexpr Vec2 probe{0.3183098861837907, 0.3678794411714423};
/// A margin may take this share of an altitude, which leaves the probe clear of it.
constexpr double widest_margin = 0.3;
/// An edge that reaches in by no more than this share of the tolerance is not crossed at all. That
/// keeps a flood out of the whole fan at a corner.
constexpr double free_inset = 0.03;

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
  return static_cast<unsigned>(p[0] + p[1] > 1 + padding) |
         static_cast<unsigned>(p[0] < -padding) << 1U |
         static_cast<unsigned>(p[1] < -padding) << 2U;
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
  double clearance = 0;
  for (std::size_t d = 0; d < 2; ++d) {
    const double low = std::min(std::min(face[0][d], face[1][d]), face[2][d]);
    const double high = std::max(std::max(face[0][d], face[1][d]), face[2][d]);
    clearance = std::max(clearance, std::max(low - probe[d], probe[d] - high));
  }
  if (clearance > 0) return 0;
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

  /// Looks along the way to a point's closest, where heights are nearly distances.
  void look_along(const Vec3& way) {
    constexpr double least_cosine = 0.4;
    const Vec3 direction = normalized(way);
    if (!(std::abs(dot(direction, frame_.normal())) > least_cosine)) return;
    slant_ = length(cross(direction, frame_.normal()));
    frame_.tilt(direction);
  }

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
  struct Margin {
    /// By the corner that it faces.
    std::size_t side;
    /// Of the altitude.
    double share;
    /// How far it moves the piece's corners.
    double inset;
  };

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
    const unsigned around = passed[0] | passed[1] | passed[2];
    // Most faces of a fine surface lie wholly over the piece.
    const bool is_plain = around == 0 && subject_.lift == nullptr;
    unsigned crossing = is_plain ? 7 : 0;
    if (is_plain) {
      const std::size_t k = std::abs(face[1][2]) > std::abs(face[0][2]) ? 1 : 0;
      worst = face[std::abs(face[2][2]) > std::abs(face[k][2]) ? 2 : k];
    }
    for (std::size_t k = 0; k < 3 && !is_plain; ++k) {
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
      const Margin margin = margin_for(face[k], face[j], *shares);
      if (margin.inset <= free_inset * tolerances_.limit) {
        widen(margin);
      } else {
        crossing |= 1U << k;
      }
      note_on_edge((*shares)[0]);
      if (passed[j] != 0) note_on_edge((*shares)[1]);
    }
    for (std::size_t k = 0; k < 3 && !is_plain; ++k) {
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

  /// The narrowest that holds an edge, between those shares of it.
  Margin margin_for(const Vec3& a, const Vec3& b, const Vec2& shares) const {
    const Vec3 first = Face_frame::barycentric(a + shares[0] * (b - a));
    const Vec3 last = Face_frame::barycentric(a + shares[1] * (b - a));
    Margin least{0, 0, infinity};
    for (std::size_t k = 0; k < 3; ++k) {
      const double share = std::max(first[k], last[k]);
      const double inset =
          share * std::max(frame_.sides()[next_corner(k)], frame_.sides()[previous_corner(k)]);
      if (share < widest_margin && inset < least.inset) least = {k, share, inset};
    }
    return least;
  }
  void widen(const Margin& margin) {
    margins_[margin.side] = std::max(margins_[margin.side], margin.share);
  }

  /// Gives up a margin that holds the edge. Returns false if none can.
  bool stop_at(Halfedge h) {
    const Corners given = surface_.tree_.corners(Adjacency::face(h));
    const Vec3 a = frame_(given[h % 3]);
    const Vec3 b = frame_(given[next_corner(h % 3)]);
    const Vec2 shares = clip_to_unit_triangle(a, b).value_or(Vec2{0, 1});
    const Margin margin = margin_for(a, b, shares);
    widen(margin);
    if (margin.inset <= tolerances_.limit) return true;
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
    return std::max(std::sqrt(square(highest_) + inset + 2 * slant_ * highest_ * std::sqrt(inset)),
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
  /// The sine between the direction of heights and the normal.
  double slant_ = 0;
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

/// One call of `check`.
class Nearness::Inquiry {
 public:
  Inquiry(const Nearness& surface, const Subject& subject, const Tolerances& tolerances, Index hint)
      : surface_(surface), subject_(subject), tolerances_(tolerances), hint_(hint) {}

  Verdict run(int most_pieces) {
    const Piece_of_subject whole{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
    // A hint that lies under the triangle spares the search.
    if (hint_ != no_index && floods(whole, subject_.corners, {})) return {true, bound_};
    const bool is_flooded = has_suspect_;
    std::vector<Piece_of_subject> pieces{whole};
    for (std::size_t i = 0; i < pieces.size() && !is_refused_; ++i) {
      const Piece_of_subject piece = pieces[i];
      const Corners t = i == 0 ? subject_.corners : corners_of_piece(subject_.corners, piece);
      if (static_cast<int>(i) == most_pieces) return refusal_;
      if (i > 0 || !is_flooded) {
        const Vec3 way = look_from(centroid(piece));
        if (is_refused_ || is_near_hint(piece, t) || floods(piece, t, way)) continue;
      }
      std::size_t k = 0;
      while (k < 2 && length(t[next_corner(k)] - t[k]) < longest_side(t)) ++k;
      const Vec3 middle = 0.5 * (piece[k] + piece[next_corner(k)]);
      pieces.push_back({piece[k], middle, piece[previous_corner(k)]});
      pieces.push_back({middle, piece[next_corner(k)], piece[previous_corner(k)]});
    }
    return is_refused_ ? refusal_ : Verdict{true, bound_};
  }

 private:
  /// Finds a point's closest, whose face becomes the hint, and returns the way there. Refuses the
  /// subject if that is too far.
  Vec3 look_from(const Vec3& weights) {
    const Triangle_tree& tree = surface_.tree_;
    const Vec3 p = point_at(subject_.corners, weights);
    const Closest_point near =
        surface_.regions_.empty() ? tree.closest(p, hint_) : closest_in_region(p);
    is_refused_ = near.face == no_index;
    if (is_refused_) return {};
    hint_ = near.face;
    const Vec3 way = point_at(tree.corners(hint_), near.barycentric) - p;
    const double limit = square(tolerances_(hint_));
    refusal_.distance = std::max(refusal_.distance, std::sqrt(near.squared_distance));
    if (!(near.squared_distance <= limit)) refusal_ = {false, refusal_.distance, weights, way};
    is_refused_ =
        !(near.squared_distance <= limit) || gap_in_poses(near.barycentric, weights) > limit;
    // A short way has no direction to speak of.
    return near.squared_distance > 0.01 * limit ? way : Vec3{};
  }

  /// It finds none that is far beyond the tolerance.
  Closest_point closest_in_region(const Vec3& p) const {
    const auto is_own = [&](Index f) { return surface_.is_in(subject_.region, f); };
    Closest_point known{no_index, {}, square(2 * tolerances_.limit) + 1e-300};
    if (hint_ != no_index && is_own(hint_)) {
      const Projection foot = project(p, surface_.tree_.corners(hint_));
      if (foot.squared_distance < known.squared_distance)
        known = {hint_, foot.barycentric, foot.squared_distance};
    }
    const Closest_point found =
        surface_.tree_.closest_if(p, std::sqrt(known.squared_distance), is_own);
    return found.face != no_index ? found : known;
  }

  double gap_in_poses(const Vec3& in_hint, const Vec3& in_subject) const {
    return subject_.lift == nullptr
               ? 0
               : subject_.lift->gap_in_poses(hint_, in_hint, subject_.lifted, in_subject);
  }

  bool is_near_hint(const Piece_of_subject& piece, const Corners& t) {
    double most = 0;
    for (std::size_t k = 0; k < 3; ++k) {
      const Projection foot = project(t[k], surface_.tree_.corners(hint_));
      most = std::max({most, foot.squared_distance, gap_in_poses(foot.barycentric, piece[k])});
      if (!(most <= square(tolerances_(hint_)))) return false;
    }
    bound_ = std::max(bound_, std::sqrt(most));
    return true;
  }

  /// Where the surface slopes, a height is more than the distance. So if one is too much, this
  /// looks again along the way from that point to the surface.
  bool floods(const Piece_of_subject& piece, const Corners& t, Vec3 way) {
    for (int look = 0; look < 2; ++look) {
      Flood flood(surface_, subject_, piece, t, tolerances_);
      if (way != Vec3{}) flood.look_along(way);
      if (const std::optional<double> distance = flood.run(hint_)) {
        bound_ = std::max(bound_, *distance);
        return true;
      }
      const std::optional<Vec3> suspect = flood.suspect();
      if (!suspect) break;
      has_suspect_ = true;
      way = look_from(*suspect);
      if (is_refused_ || way == Vec3{}) break;
    }
    return false;
  }

  const Nearness& surface_;
  const Subject& subject_;
  const Tolerances& tolerances_;
  Index hint_;
  double bound_ = 0;
  bool has_suspect_ = false;
  bool is_refused_ = false;
  Verdict refusal_{false};
};

Nearness::Verdict Nearness::check(const Subject& subject, const Tolerances& tolerances, Index hint,
                                  int most_pieces) const {
  return Inquiry(*this, subject, tolerances, hint).run(most_pieces);
}

double Nearness::widen_until_near(const Corners& corners, double& bound, Index hint) const {
  // A triangle that takes more pieces than this is tried again with a wider bound.
  constexpr int most_pieces = 20000;
  double seen = 0;
  for (double growth = 1.02;; growth *= growth) {
    const Verdict verdict = check({corners}, {bound}, hint, most_pieces);
    if (verdict.near) return seen;
    seen = std::max(seen, verdict.distance);
    bound = verdict.distance > bound ? 1.01 * seen : bound * std::min(growth, 4.0);
  }
}

}  // namespace whittle::internal
