// SPDX-License-Identifier: GPL-3.0-or-later
#include "methods/free_topology/wrap.h"

#include "visibility/voxel_surface.h"

namespace whittle::internal {
namespace {

Wedge_mesh in_number_type_of(const Wedge_mesh& original, Indexed_mesh shape) {
  for (Vec3& p : shape.positions) p = representable_in(original.position_type, p);
  return {std::move(shape.positions), std::move(shape.triangles), {}, {}, {}, {},
          original.position_type};
}

}  // namespace

Wedge_mesh wrap(const Reduction& mesh, const Wrap_settings& settings) {
  // Over half the diagonal of a cell, a sheet has no pinholes. Over all of it, the surface is
  // clear.
  const double reach = settings.encloses ? 1.8 : 0.87;
  const double radius = settings.closing_radius / settings.cell_size;
  const Wedge_mesh& input = *mesh.input;
  Voxel_grid grid(bounding_box(input.positions, input.triangles), settings.cell_size,
                  reach + radius + 1);
  grid.fill_near(input.positions, input.triangles, reach);
  grid.close(radius);
  return in_number_type_of(input, voxel_surface(grid));
}

Wedge_mesh box_around(const Wedge_mesh& mesh, double margin) {
  const Box box = bounding_box(mesh.positions, mesh.triangles).widened(margin);
  Indexed_mesh shape{{},
                     {{0, 2, 1},
                      {1, 2, 3},
                      {4, 5, 6},
                      {5, 7, 6},
                      {0, 1, 4},
                      {1, 5, 4},
                      {2, 6, 3},
                      {3, 6, 7},
                      {0, 4, 2},
                      {2, 4, 6},
                      {1, 3, 5},
                      {3, 7, 5}}};
  for (unsigned i = 0; i < 8; ++i)
    shape.positions.push_back({((i & 1U) != 0 ? box.high : box.low)[0],
                               ((i & 2U) != 0 ? box.high : box.low)[1],
                               ((i & 4U) != 0 ? box.high : box.low)[2]});
  return in_number_type_of(mesh, std::move(shape));
}

}  // namespace whittle::internal
