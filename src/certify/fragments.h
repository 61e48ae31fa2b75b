// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <vector>

#include "geometry/triangle.h"
#include "whittle/internal/wedge_mesh.h"

namespace whittle::internal {

/// A convex part of a face of the original. Its corners are the weights of that face's second and
/// third vertex.
struct Fragment {
  static constexpr std::array<Vec2, 3> whole_face{{{0, 0}, {1, 0}, {0, 1}}};

  Index original;
  const Vec2* corners = whole_face.data();
  std::size_t count = 3;

  bool is_whole() const { return corners == whole_face.data(); }
  static Vec3 barycentric(const Vec2& corner) {
    return {1 - corner[0] - corner[1], corner[0], corner[1]};
  }
};

/// The fragments that one face of a simplified mesh is near.
class Fragments {
 public:
  /// A value, and what has it.
  template <class Holder>
  struct Record {
    double value = -infinity;
    Holder holder = {};

    void challenge(double other, const Holder& its) {
      if (other > value) *this = {other, its};
    }
  };

  /// No point of them is farther from the face than the root of this.
  double squared_distance = 0;
  /// Their corners that lie highest over the face and deepest under it. A change that breaks the
  /// bound mostly does so at one of these.
  std::array<Record<Vec3>, 2> extremes;
  /// The original whose fragment lies nearest to the middle of the face.
  Record<Index> central{-infinity, no_index};

  bool empty() const { return wholes_.empty() && pieces_.empty(); }
  void clear();
  void add(const Fragment& fragment) {
    fragment.is_whole() ? wholes_.push_back(fragment.original) : add_piece(fragment);
  }
  void note_height(double height, const Vec3& corner) {
    extremes[0].challenge(height, corner);
    extremes[1].challenge(-height, corner);
  }
  void add(const Fragments& others);

  /// Puts their convex hull in the place of the pieces of one original, or they would only ever
  /// multiply. It is as near to the face as they are.
  void unite_pieces();

  /// Stops at the first for which it does not hold.
  template <class Holds>
  bool all(const Holds& holds) const {
    for (const Index original : wholes_) {
      if (!holds(Fragment{original})) return false;
    }
    for (const Piece& piece : pieces_) {
      if (!holds(Fragment{piece.original, &points_[piece.first], piece.count})) return false;
    }
    return true;
  }

 private:
  struct Piece {
    Index original;
    /// Of its corners in `points_`.
    Index first;
    Index count;
  };

  void add_piece(const Fragment& fragment);

  std::vector<Index> wholes_;
  std::vector<Piece> pieces_;
  std::vector<Vec2> points_;
};

}  // namespace whittle::internal
