// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <map>

#include "clustering/recognition.h"
#include "mesh/prepared_mesh.h"
#include "whittle/report.h"

namespace whittle::internal {

/// The faces of a CAD part whose outlines a run keeps: those of its file, or else its recognised
/// surfaces.
struct Kept_faces {
  Kept_faces(const Prepared_mesh& origin, const Recognition& recognition);

  /// One that has no name and is narrower than this joins the neighbour in its own group with which
  /// it has the most outline in common.
  void merge_narrow(const Prepared_mesh& origin, double least_width);
  /// Where the file has no faces: curved surfaces that meet smoothly become one face. Which of them
  /// a triangle is on is often a guess, and that outline would cost a tenth more triangles.
  void merge_tangent(const Wedge_mesh& mesh, const Recognition& recognition);

  /// Makes each a group of the mesh, which must have the triangles of the input.
  void make_groups_of(Wedge_mesh& mesh) const;
  /// Labels a result's triangles, and has those of a merged face descend from its neighbour.
  void label(Reduced_mesh& result) const;

  /// For each triangle of the input.
  std::vector<Index> face_of;
  std::vector<Merged_face> merged;

 private:
  struct Face {
    Index first_triangle;
    std::size_t id;
    double area = 0;
    double perimeter = 0;
    /// By each neighbour that it may join, the length of their common outline.
    std::map<Index, double> borders = {};

    double width() const;
  };

  std::vector<Face> faces_;
  /// For each triangle, whether its own face has merged.
  std::vector<bool> has_moved_;
};

}  // namespace whittle::internal
