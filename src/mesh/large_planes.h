// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "whittle/internal/wedge_mesh.h"

namespace whittle::internal {

/// Finds the exact planes that hold much of a mesh's area, from faces drawn by area.
class Plane_finder {
 public:
  /// `mesh` must outlive this.
  explicit Plane_finder(Wedge_mesh& mesh);

  double area() const { return area_; }
  /// Makes those of at least `least_area` the mesh's planes. A vertex may be off one by the
  /// rounding of the coordinates, which is at least `rounding`. A plane is left out if it is only a
  /// facet of a curved surface, to a run whose `error` could smooth its edge away.
  void keep_planes(double least_area, double rounding, double error);
  /// The same for the open borders that each lie in one plane.
  void keep_rims(double rounding);

 private:
  std::vector<Index> sample_faces(double step) const;

  Wedge_mesh& mesh_;
  /// Of runs of consecutive faces.
  std::vector<double> run_areas_;
  double area_ = 0;
};

}  // namespace whittle::internal
