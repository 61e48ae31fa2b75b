// SPDX-License-Identifier: GPL-3.0-or-later
#include "fit/height_fit.h"

#include "fit/height_walk.h"
#include "mesh/reduced_mesh.h"
#include "quadric/quadric.h"
#include "support/parallel.h"

namespace whittle::internal {
namespace {

constexpr int height_fit_sweeps = 4;
constexpr std::size_t height_fit_chunk = 4096;
/// Jacobi's step on the row sums of a mass matrix converges fastest near this factor.
constexpr double height_fit_relaxation = 1.5;

/// What holds a vertex in the directions that no face speaks for. The heights have little noise, so
/// it may slide far; but they never show that a border recedes.
constexpr double inner_hold = 3e-4;
constexpr double border_hold = 0.3;

struct Quadrature_point {
  Vec3 barycentric;
  double weight;
};

/// On a triangle, exact to degree four (Dunavant 1985), in an order that keeps a walk short.
constexpr std::array<Quadrature_point, 6> quadrature = [] {
  constexpr double corner = 0.091576213509771;
  constexpr double edge = 0.445948490915965;
  constexpr double corner_weight = 0.109951743655322;
  constexpr double edge_weight = 1.0 / 3 - corner_weight;
  return std::array<Quadrature_point, 6>{{{{1 - 2 * corner, corner, corner}, corner_weight},
                                          {{edge, edge, 1 - 2 * edge}, edge_weight},
                                          {{corner, 1 - 2 * corner, corner}, corner_weight},
                                          {{1 - 2 * edge, edge, edge}, edge_weight},
                                          {{corner, corner, 1 - 2 * corner}, corner_weight},
                                          {{edge, 1 - 2 * edge, edge}, edge_weight}}};
}();

/// A face's part of the normal equations. Areas and lengths are scaled to the range of float.
struct Height_terms {
  float area;
  std::array<float, 3> normal;
  /// For each corner, the mean height that it speaks for.
  std::array<float, 3> height;
};

}  // namespace

std::vector<Vec3> goals_by_heights(const Corner_table& mesh, const Wedge_mesh& original) {
  const std::size_t count = mesh.vertices.size();
  const double unit = model_size_of(original);
  Large_vector<Height_terms> terms(mesh.faces.size());
  {
    const Adjacency adjacency(original.triangles, original.positions.size());
    parallel_for(terms.size(), height_fit_chunk, [&](std::size_t i) {
      const auto f = static_cast<Index>(i);
      const Corners face = mesh.corners(f);
      const Vec3 normal = normalized(area_normal(face));
      Vec3 heights{};
      if (normal != Vec3{} &&
          face != corners_of(original.positions, original.triangles[mesh.source_face(f)])) {
        Height_walk walk(original, adjacency, face, mesh.source_face(f));
        for (const auto& [barycentric, weight] : quadrature)
          heights += (weight * walk.height_at(barycentric).value_or(0)) * barycentric;
      }
      terms[f].area = static_cast<float>(area(face) / square(unit));
      for (std::size_t k = 0; k < 3; ++k) {
        terms[f].normal[k] = static_cast<float>(normal[k]);
        terms[f].height[k] = static_cast<float>(heights[k] / unit);
      }
    });
  }

  std::vector<Vec3> moves(count);
  std::vector<Vec3> before(count);
  for (int sweep = 0; sweep < height_fit_sweeps; ++sweep) {
    moves.swap(before);
    parallel_for(count, height_fit_chunk, [&](std::size_t v) {
      Vec3 pull{};
      Symmetric mass{};
      mesh.for_each_spoke(static_cast<Index>(v), [&](const Spoke& spoke) {
        const Height_terms& own = terms[face_of(spoke.corner)];
        const Vec3 normal{own.normal[0], own.normal[1], own.normal[2]};
        const double risen =
            dot(normal, 2 * before[v] + before[spoke.next] + before[spoke.previous]);
        pull += (own.area * (12 * own.height[slot_of(spoke.corner)] - risen)) * normal;
        mass.add_outer(normal, 4 * own.area);
      });
      const double hold =
          (mesh.vertices[v].irregular || mesh.vertices[v].seam ? border_hold : inner_hold) *
          mass.trace();
      mass.add_identity(hold);
      const Ldlt factors(mass);
      if (factors.regular() && !mesh.vertices[v].stays_put())
        moves[v] = before[v] + height_fit_relaxation * factors.solve(pull - hold * before[v]);
    });
  }
  parallel_for(count, height_fit_chunk,
               [&](std::size_t v) { moves[v] = mesh.vertices[v].position + unit * moves[v]; });
  return moves;
}

}  // namespace whittle::internal
