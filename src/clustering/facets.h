// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <vector>

#include "clustering/patch_growth.h"
#include "clustering/primitive.h"

namespace whittle::internal {

/// Facets that meet at more than this are not of one surface. A little over 36 degrees takes in a
/// prism of ten sides.
constexpr double smooth_facet_cosine = 0.8;

/// The flat polygons of a mesh, which are what a CAD program made each surface of, and how they
/// meet.
class Facets {
 public:
  struct Link {
    Index other;
    double length;
    /// Between the two normals.
    double cosine;
    /// Whether a seam or a border between groups lies between them.
    bool is_wall;
  };

  struct Facet {
    std::vector<Index> faces;
    /// Without those in the middle of a sharp edge, which a cut through the mesh has left on a
    /// chord.
    std::vector<Index> vertices;
    std::vector<Link> links;
    Vec3 normal{};
    Vec3 center{};
    double area = 0;
    double perimeter = 0;
  };

  /// `surface` must outlive this.
  Facets(const Patch_surface& surface, double tolerance);

  std::size_t size() const { return facets_.size(); }
  const Facet& operator[](Index i) const { return facets_[i]; }
  Index of_face(Index face) const { return of_face_[face]; }
  Fit_data data_of(const std::vector<Index>& facets) const;

 private:
  const Patch_surface& surface_;
  std::vector<Index> of_face_;
  std::vector<Facet> facets_;
};

}  // namespace whittle::internal
