// SPDX-License-Identifier: GPL-3.0-or-later
#include "methods/free_topology/free_topology.h"

namespace whittle::internal {
namespace {

std::vector<Drawn_mesh> drawn_meshes(const Task& task, bool outputs) {
  std::vector<Drawn_mesh> drawn;
  for (std::size_t i = 0; i < task.meshes.size(); ++i) {
    const Wedge_mesh& mesh = outputs ? task.meshes[i].output.mesh : *task.meshes[i].input;
    for (const Transform& placement : task.meshes[i].placements)
      drawn.push_back({&mesh.positions, &mesh.triangles, placement, i});
  }
  return drawn;
}

}  // namespace

Appearance appearance_of(const Task& task) { return {task.goal.box, drawn_meshes(task, false)}; }

double visible_error(const Task& task, const Appearance& original) {
  return original.visible_error(drawn_meshes(task, true));
}

}  // namespace whittle::internal
