// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <TopoDS_Face.hxx>
#include <array>
#include <gp_Pnt.hxx>
#include <gp_Trsf.hxx>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "io/step/program/collections.h"

namespace whittle::step {

/// The triangles of a face that the file has in no other form.
struct Given_triangles {
  std::vector<std::array<gp_Pnt, 3>> corners;
  /// The number of the entity that lists the face, and whether that is a solid.
  int owner = 0;
  bool is_of_solid = false;
};

using Color = std::array<double, 4>;

struct Face {
  /// It faces out of its solid. With `given`, it only stands in for those.
  TopoDS_Face shape;
  /// Counted through the whole file. The pieces of a face keep it.
  int id = 0;
  std::string name = {};
  std::optional<Color> color = std::nullopt;
  std::shared_ptr<const Given_triangles> given = nullptr;
};

struct Solid {
  std::string name;
  /// Null unless the faces are all those of an exact solid.
  TopoDS_Shape shape = {};
  std::vector<Face> faces = {};
};

/// What becomes one mesh: the solids of a part, or its loose sheets.
struct Body {
  std::string name;
  std::vector<Solid> solids = {};
  bool is_sheets = false;
  /// Those that draw it.
  std::vector<std::size_t> nodes = {};
};

struct Node {
  std::string name;
  std::optional<std::size_t> parent = std::nullopt;
  gp_Trsf local = {};
  gp_Trsf world = {};
};

/// In millimetres.
struct Model {
  std::vector<Node> nodes;
  std::vector<Body> bodies;
  std::vector<std::string> warnings;
};

/// Throws `std::runtime_error`, or OpenCASCADE's `Standard_Failure`.
Model read_model(const char* path);

/// Of the box around all that is drawn. That of a spline is far too large until it has triangles.
double diagonal_of(const Model& model);

}  // namespace whittle::step
