// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <deque>

#include "geometry/triangle_tree.h"
#include "whittle/options.h"

namespace whittle::internal {

/// Where a user asks for shorter edges.
struct Local_sizes {
  std::vector<std::pair<std::string, Length>> of_faces = {};
  std::string attribute = {};
};

/// The longest edge that each place allows. Away from a place that asks for a size, it grows by
/// `growth` times the distance.
class Size_field {
 public:
  static constexpr double growth = 0.3;

  /// A triangle, or a vertex three times. A size that is not above zero asks for nothing.
  struct Wish {
    Triangle where;
    double size;
  };

  Size_field(std::vector<Position> positions, std::vector<Wish> wishes);
  Size_field(const Size_field&) = delete;
  Size_field& operator=(const Size_field&) = delete;
  ~Size_field() = default;

  /// The least within `reach` of a point, and at most `limit`.
  double at(const Vec3& p, double reach, double limit) const;
  /// The sum of the areas that ask for a size, each over the square of that size.
  double area_in_squares() const { return area_in_squares_; }

 private:
  /// Wishes of about one size.
  struct Level {
    double size;
    std::vector<Triangle> triangles = {};
    std::optional<Triangle_tree> tree = std::nullopt;
  };

  std::vector<Position> positions_;
  std::deque<Level> levels_;
  double area_in_squares_ = 0;
};

}  // namespace whittle::internal
