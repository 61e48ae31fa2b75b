// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <TopoDS_Edge.hxx>
#include <TopoDS_Face.hxx>
#include <algorithm>
#include <array>
#include <gp_Pnt.hxx>
#include <gp_Pnt2d.hxx>
#include <map>
#include <vector>

namespace whittle::step {

/// The triangles of a shape, with the exact faces and edges that they stand for.
struct Tessellation {
  struct Triangle {
    std::array<std::size_t, 3> vertices;
    /// On its face's surface.
    std::array<gp_Pnt2d, 3> parameters;
    std::size_t face;
  };
  /// The part of an exact edge that lies between two vertices.
  struct Arc {
    std::size_t edge;
    /// At the vertex with the lower number, and at the other.
    std::array<double, 2> parameters;
  };
  using Ends = std::pair<std::size_t, std::size_t>;

  std::vector<gp_Pnt> positions;
  std::vector<Triangle> triangles;
  std::vector<TopoDS_Face> faces;
  std::vector<TopoDS_Edge> edges;
  /// By their ends, the lower first.
  std::map<Ends, Arc> arcs;

  void add_arc(std::size_t edge, std::size_t from, double at_from, std::size_t to, double at_to) {
    arcs[std::minmax(from, to)] =
        from < to ? Arc{edge, {at_from, at_to}} : Arc{edge, {at_to, at_from}};
  }
};

/// OpenCASCADE takes its deflection as a hint. This measures the triangles against the exact faces
/// and edges, and splits them until none is farther than `limit`. Returns the largest distance that
/// it has measured, which is more only where the shape's own faces and edges lie so far apart.
/// The triangles `crossing` are split in any case, which brings them nearer to their own faces.
double refine(Tessellation& mesh, double limit, const std::vector<std::size_t>& crossing);

}  // namespace whittle::step
