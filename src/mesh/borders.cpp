// SPDX-License-Identifier: GPL-3.0-or-later
#include "mesh/borders.h"

#include "mesh/adjacency.h"

namespace whittle::internal {

void lock_border(Wedge_mesh& mesh) {
  const Adjacency adjacency(mesh.triangles, mesh.positions.size());
  mesh.locked.resize(mesh.positions.size());
  for (Side s = 0; s < adjacency.sides(); ++s) {
    if (!adjacency.is_first(s)) continue;
    Side other = adjacency.around(s);
    while (other != s && adjacency.apex(other) == adjacency.apex(s))
      other = adjacency.around(other);
    if (other == s) mesh.locked[adjacency.from(s)] = mesh.locked[adjacency.to(s)] = true;
  }
}

}  // namespace whittle::internal
