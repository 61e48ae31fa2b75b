// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "collapse/attribute_scales.h"
#include "collapse/wedge_merge.h"
#include "quadric/attribute_quadric.h"

namespace whittle::internal {

/// The sums over a vertex's faces, measured from the vertex.
struct Moments {
  /// The terms of its quadric in the position alone.
  Symmetric a;
  /// Each face's is as long as its area.
  Vec3 normal;
  double area;
};

/// Four adjacent columns of the attribute table, and the scale of each; zero where it has no
/// weight.
struct Column_quad {
  std::size_t offset;
  std::array<double, 4> scales;
};

/// What is enough for a face to pass, without the closer look of `keeps_shape`.
struct Shape_screen {
  /// From the fan's vertex to where it goes.
  Vec3 step;
  /// As in `Face_shape::rounder_than`.
  double roundness;
  /// The least cosine between the normals before and after.
  double turn;
  /// A lower one, for a face whose normal then has the cosine `agreement` with `mean_normal`.
  double wide_turn;
  double agreement;
  /// Of unit length, or zero.
  Vec3 mean_normal;
  /// The new normal must lie strictly within the box, and have a product with `up` over `least_up`.
  Box normals;
  Vec3 up;
  double least_up;
};

/// The geometry of a star in vector lanes, four faces at a time. Nothing of it is kept between
/// collapses: a memoryless quadric is made anew in less time than it takes to fetch from memory.
///
/// The plain versions, which the tests compare these with, are `Metric::sum_plainly`,
/// `Symmetric::form` and `keeps_shape_of_face`.
class Fan {
 public:
  /// Four vectors, by coordinate.
  using Vectors = std::array<std::array<double, 4>, 3>;

  struct alignas(32) Quad {
    /// The edges to `next` and to `previous`, and their cross product.
    Vectors u, v, n;
    std::array<double, 4> squared_n;
    /// The gradients of the functions that are one at those ends, and zero at the other corners.
    Vectors rise_u, rise_v;
    std::array<double, 4> area;
  };

  /// The sums of one wedge's faces, for one quad of columns.
  struct alignas(32) Wedge_sums {
    /// Of the area times each column's gradient.
    Vectors gradients;
    double area;
  };

  /// Takes in the faces, and sums their planes, each weighted by its area (Hoppe 1999, section 3).
  Moments assign(const Corner_table& mesh, const Star& star);

  /// Adds the attributes' terms to `a` (section 4), and makes the `wedge_sums`. Returns how much of
  /// those terms is taken back where each wedge takes its best attributes.
  Symmetric add_attributes(const Corner_table& mesh, const Star& star, const Star_wedges& wedges,
                           const std::vector<Column_quad>& columns, Symmetric& a);
  const Wedge_sums& wedge_sums(std::size_t wedge, std::size_t quad, std::size_t quads) const {
    return wedge_sums_[wedge * quads + quad];
  }

  /// Writes e'Me for the edge e to each face's `next`, or to its `previous`. There must be room for
  /// the star's whole blocks.
  void edge_forms(const Symmetric& m, bool to_previous, double* forms) const;

  /// One bit for each face in a block of the star that passes.
  unsigned passing(std::size_t block, const Shape_screen& screen) const;

  /// Twice the face's area long.
  Vec3 normal(std::size_t face) const {
    const Vectors& n = quads_[face / 4].n;
    return {n[0][face % 4], n[1][face % 4], n[2][face % 4]};
  }

 private:
  std::vector<Quad> quads_;
  std::size_t size_ = 0;
  std::vector<Wedge_sums> wedge_sums_;
};

}  // namespace whittle::internal
