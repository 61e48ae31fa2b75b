// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <functional>
#include <optional>

#include "certify/face_frame.h"
#include "certify/fragments.h"
#include "certify/reference.h"

namespace whittle::internal {

/// Faces that fragments may be assigned to.
struct Homes {
  struct Face {
    Corners corners;
    Triangle vertices;
    Index region;
    Face_frame frame;
  };

  std::vector<Face> faces;
  /// A block for each face, if the reference has a lift.
  std::vector<double> lifted;
  /// Of the same faces, where they are too many to look at each.
  const Triangle_tree* tree = nullptr;
  const Adjacency* adjacency = nullptr;

  /// Whether a face is within that distance of the point. It looks at `likely` first.
  bool is_any_near(const Vec3& p, double reach, std::size_t likely) const;
};

/// Assigns fragments of the original to faces, and cuts those that no single one is near. The
/// distance to a triangle is convex, so a fragment is near one if its corners are.
class Assigner {
 public:
  /// `fragments_of` gives the list of a face. Without `tolerances`, a fragment goes whole to the
  /// nearest face of any region.
  Assigner(const Reference& reference, const Tolerances* tolerances, const Homes& homes,
           std::function<Fragments&(std::size_t)> fragments_of)
      : reference_(reference),
        tolerances_(tolerances),
        homes_(homes),
        fragments_of_(std::move(fragments_of)) {}

  /// The next fragment tries this face first, and each later one the face of the one before it.
  void expect(std::size_t face) { last_ = face; }
  /// Returns false if some of the fragment is not within the tolerance, or that cannot be shown.
  bool assign(const Fragment& fragment);
  /// The point for which it then found no face, if that was the reason.
  const std::optional<Vec3>& homeless() const { return homeless_; }

 private:
  /// Each cut adds at most one corner, but rounding can make a fragment a little concave.
  static constexpr std::size_t most_corners = 24;

  struct Point {
    Vec2 at;
    Vec3 position;
  };
  struct Polygon {
    std::array<Point, 2 * most_corners> corners;
    std::size_t count = 0;
  };
  /// From a point to its closest in a face. Both are squared, and may be too low if over the limit.
  struct Gap {
    /// In any pose.
    double distance;
    /// Of that and the attributes' gaps.
    double largest;
  };

  bool assign(const Point* corners, std::size_t count, int depth);
  bool takes_at_once(const Corners& original);
  Fragments& fragments_of_last() {
    if (list_ == nullptr || listed_ != last_) list_ = &fragments_of_(listed_ = last_);
    return *list_;
  }
  bool admits(std::size_t face) const;
  Gap gap_to(std::size_t face, const Point& point, const Vec3& local) const;
  bool has_nearer_face(std::size_t face, const Vec3& p, double squared_distance) const;
  /// Gives the fragment to the face `last_` if that is near, and otherwise returns a corner that is
  /// not.
  const Point* offer(const Point* corners, std::size_t count, bool is_cut);
  /// The best face that is near the point, or with `any` the first that is found.
  std::optional<std::size_t> home_of(const Point& point, bool any) const;
  std::optional<std::size_t> across(std::size_t face, std::size_t corner) const;
  static bool cut(const Point* corners, std::size_t count, const Vec3& origin, const Vec3& normal,
                  double margin, std::array<Polygon, 2>& halves);

  const Reference& reference_;
  const Tolerances* tolerances_;
  const Homes& homes_;
  std::function<Fragments&(std::size_t)> fragments_of_;
  std::size_t last_ = 0;
  /// What `fragments_of_` last gave, and for which face.
  Fragments* list_ = nullptr;
  std::size_t listed_ = 0;
  std::optional<Vec3> homeless_;
  // Of the fragment in hand.
  Fragment fragment_{};
  Index region_ = 0;
  double tolerance_ = 0;
};

}  // namespace whittle::internal
