// SPDX-License-Identifier: GPL-3.0-or-later
#include "methods/free_topology/free_topology.h"

#include "methods/topology_counts.h"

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

Appearance appearance_of(const Task& task) {
  // Foliage is many open pieces of a few faces, whose backs make up half of what is seen of it.
  constexpr std::size_t least_cards = 20;
  constexpr std::size_t most_faces_of_card = 24;
  const Topology_counts counts = topology_of(task.meshes, Side::input);
  const std::size_t cards = std::min(counts.parts, counts.borders);
  return {task.goal.box, drawn_meshes(task, false),
          cards >= least_cards && faces_in(task.meshes) <= most_faces_of_card * cards};
}

double visible_error(const Task& task, const Appearance& original) {
  return original.visible_error(drawn_meshes(task, true));
}

}  // namespace whittle::internal
