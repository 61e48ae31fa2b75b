// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "io/formats.h"

namespace whittle::internal {

/// A scene as a volume mesher takes it: solids share their vertices, and each wall is there once.
struct Solver_mesh {
  /// The triangles of one face of a CAD part; for another mesh, those of one group and solid.
  struct Surface {
    /// Its label `cad_face`, or zero.
    double id = 0;
    /// The solid that its normals point out of, and the one that they point into.
    std::array<Index, 2> solids{no_index, no_index};
    /// From each of those two sides.
    std::array<Index, 2> names{no_index, no_index};
    std::array<Index, 2> colors{no_index, no_index};
    /// The faces of the flat scene.
    std::vector<Index> faces = {};
  };

  /// It warns of what the scene has besides, and of a mesh that no volume mesher would fill.
  Solver_mesh(const Sink& sink, const Part& flat);

  /// Those of the flat scene's that are written, and the triangles of all its faces on those.
  std::vector<Index> vertices;
  std::vector<Triangle> triangles;
  std::vector<Surface> surfaces;
  /// No two of all these are equal. Each is one line, without quotes or backslashes.
  std::vector<std::string> solid_names;
  std::vector<std::string> face_names;
  std::vector<std::string> color_names;
};

}  // namespace whittle::internal
