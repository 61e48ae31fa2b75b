// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "certify/likeness.h"
#include "certify/local_change.h"

namespace whittle::internal {

/// Gives the corners of faces further coordinates: their place in each pose, and the attributes
/// that are held. Those are linear over a face. So the gap between a point of the original and one
/// of another face is convex in both, as a distance is, and is largest at the corners of a
/// fragment.
///
/// A lifted face is a block of `face_size` numbers. Points are barycentric.
class Lift {
 public:
  /// `original` must outlive this.
  Lift(const Wedge_mesh& original, const Likeness& likeness);

  bool empty() const { return width_ == 0; }
  bool has_poses() const { return poses_.count > 0; }
  bool has_values() const { return !held_.empty(); }
  std::size_t face_size() const { return 3 * (width_ + held_.size()); }
  void lift_face(const Corners& corners, const Corner_rows& rows, double* face) const;

  /// Squared, the largest over the poses.
  double gap_in_poses(Index original, const Vec3& at, const double* face, const Vec3& there) const;
  /// The same for a step within the face, whose weights sum to zero.
  double length_in_poses(const double* face, const Vec3& step) const;

  /// Squared, the largest over the attributes, as a length. Texture coordinates only count
  /// `in_one_chart`.
  double gap_in_values(Index original, const Vec3& at, const double* face, const Vec3& there,
                       bool in_one_chart) const;
  /// The same for one of `Likeness::attributes`.
  double gap_in(std::size_t held, Index original, const Vec3& at, const double* face,
                const Vec3& there, bool in_one_chart) const;
  bool has_labels_of(Index original, const double* face) const;
  /// At one corner of each face.
  bool have_same_values(const double* a, std::size_t in_a, const double* b,
                        std::size_t in_b) const {
    const std::size_t first = 3 * poses_.count;
    return std::equal(a + in_a * width_ + first, a + (in_a + 1) * width_,
                      b + in_b * width_ + first);
  }

 private:
  struct Held : Likeness::Held_attribute {
    Attribute_kind kind;
    std::size_t width;
    /// Of its values in a row of the attribute table, and in a lifted corner.
    std::size_t column;
    std::size_t offset;
    /// As `stored_levels`.
    double levels;
  };

  /// Between a point of one lifted face and a point of another, in each coordinate.
  struct Difference {
    Corner_rows first;
    Corner_rows second;
    Vec3 in_first;
    Vec3 in_second;

    [[gnu::always_inline]] double operator()(std::size_t j) const {
      // By sides, so that equal values give exactly zero.
      return (first[0][j] - second[0][j]) + in_first[1] * (first[1][j] - first[0][j]) +
             in_first[2] * (first[2][j] - first[0][j]) -
             in_second[1] * (second[1][j] - second[0][j]) -
             in_second[2] * (second[2][j] - second[0][j]);
    }
  };

  void lift_corner(const Vec3& position, const double* row, double* corner) const;
  const double* corner_of(Index original, std::size_t k) const {
    return &original_corners_[original_.wedges[original][k] * width_];
  }
  Difference difference(Index original, const Vec3& at, const double* face,
                        const Vec3& there) const;

  const Wedge_mesh& original_;
  Posing poses_;
  std::vector<Held> held_;
  std::size_t width_;
  /// One for each wedge.
  std::vector<double> original_corners_;
};

/// For a colour that files hold as integers, how many steps there are from zero to one; else zero.
double stored_levels(const Attribute& attribute);

}  // namespace whittle::internal
