// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <array>
#include <vector>

#include "whittle/indexed_mesh.h"

namespace whittle {

/// \addtogroup blocks
/// @{

enum class Surface_kind { plane, cylinder, cone, sphere, torus, free_form };

/// The enumerator's name.
const char* to_string(Surface_kind kind);

/// A connected set of faces that lie on one surface. What a kind does not have is zero.
struct Recognised_surface {
  Surface_kind kind = Surface_kind::free_form;
  /// A point of a plane or of a cylinder's axis, the apex of a cone, or the centre of a sphere or a
  /// torus.
  Position origin{};
  /// A unit vector: a plane's outward normal, or an axis. That of a cone points to where it widens.
  Position axis{};
  /// For a torus, that of the circle in the middle of its tube.
  double radius = 0;
  /// That of a torus's tube.
  double minor_radius = 0;
  /// Between a cone's axis and its side, in degrees.
  double half_angle = 0;
  /// Whether the solid is outside it, as around a bore.
  bool concave = false;
  double area = 0;
};

enum class Curve_kind { line, circle, free_form };

/// The enumerator's name.
const char* to_string(Curve_kind kind);

/// Where two surfaces meet, from one corner to the next.
struct Recognised_curve {
  Curve_kind kind = Curve_kind::free_form;
  /// On its left and its right. At a border, both are the same.
  std::array<Index, 2> surfaces{};
  /// In order. A closed curve ends with its first.
  std::vector<Index> vertices = {};
  /// Whether the surfaces meet at an angle, rather than go on smoothly.
  bool sharp = false;
  /// The centre, the axis and the radius of a circle, or a point and the direction of a line.
  Position origin{};
  Position axis{};
  double radius = 0;
};

struct Surface_segmentation {
  std::vector<Recognised_surface> surfaces;
  /// For each face its surface.
  std::vector<Index> labels;
  std::vector<Recognised_curve> curves;
  /// The vertices at which curves meet.
  std::vector<Index> corners;
};

/// Finds the planes, cylinders, cones, spheres and tori that a CAD program tessellated into this
/// mesh, whose vertices lie on them within the rounding of the coordinates. A prism of under ten
/// sides counts as planes. The face attribute "cad_face", which a STEP file's mesh has, says which
/// faces belong together.
///
/// \throws Input_error if the mesh is not valid.
Surface_segmentation recognise_surfaces(const Indexed_mesh& mesh);

/// @}

}  // namespace whittle
