// SPDX-License-Identifier: GPL-3.0-or-later
#include "methods/edge_collapse/neighbourhood.h"

#include <set>

#include "support/parallel.h"

namespace whittle::internal {
namespace {

/// How far a mesh may bulge out of its box, as a share of the diagonal.
constexpr double room_to_bulge = 0.05;

}  // namespace

Neighbourhood::Neighbourhood(const std::vector<Reduction>& meshes)
    : meshes_(meshes), rooms_(meshes.size()) {
  struct Drawn {
    Box box;
    std::size_t mesh;
    const Transform* placement;
  };
  std::vector<Drawn> drawn;
  for (std::size_t i = 0; i < meshes.size(); ++i) {
    if (!meshes[i].touching_depth || (meshes.size() == 1 && meshes[i].copies() == 1)) continue;
    const Box box = bounding_box(meshes[i].input->positions, meshes[i].input->triangles);
    rooms_[i] = box.widened(room_to_bulge * box.diagonal());
    for (const Transform& placement : meshes[i].placements) {
      if (placement.is_invertible()) drawn.push_back({placement.box(rooms_[i]), i, &placement});
    }
  }
  std::stable_sort(drawn.begin(), drawn.end(),
                   [](const Drawn& a, const Drawn& b) { return a.box.low[0] < b.box.low[0]; });
  // The instances of a regular pattern meet in only a few ways.
  std::set<std::tuple<std::size_t, std::size_t, Corners, Vec3>> known;
  for (auto a = drawn.begin(); a != drawn.end(); ++a) {
    for (auto b = a + 1; b != drawn.end() && b->box.low[0] <= a->box.high[0]; ++b) {
      if (!a->box.overlaps(b->box)) continue;
      const Transform into = *a->placement == *b->placement
                                 ? Transform{}
                                 : b->placement->inverse().after(*a->placement);
      if (known.emplace(a->mesh, b->mesh, into.axes, into.shift).second)
        links_.push_back({a->mesh, b->mesh, into});
    }
  }
}

void Neighbourhood::watch(Collapsers& collapsers) {
  std::vector<Intersection_guard*> guards(meshes_.size());
  parallel_for(guards.size(), 1, [&](std::size_t i) {
    if (meshes_[i].touching_depth)
      guards[i] = &collapsers[i].guards().watch_intersections(
          collapsers[i].mesh(), *meshes_[i].touching_depth, meshes_[i].is_clean);
  });
  const auto neighbour = [&](std::size_t mesh, const Transform& into) {
    return Intersection_guard::Neighbour{guards[mesh], into, into.inverse().box(rooms_[mesh])};
  };
  if (!std::exchange(sifted_, true)) {
    std::vector<std::uint8_t> pierces(links_.size());
    parallel_for(links_.size(), 1, [&](std::size_t i) {
      pierces[i] = guards[links_[i].from]->pierces(neighbour(links_[i].to, links_[i].into)) ? 1 : 0;
    });
    std::vector<Link> all = std::exchange(links_, {});
    for (std::size_t i = 0; i < all.size(); ++i) {
      if (pierces[i] == 0) links_.push_back(all[i]);
    }
    pierced_ = all.size() - links_.size();
  }
  std::vector<std::vector<Intersection_guard::Neighbour>> neighbours(guards.size());
  for (const Link& link : links_) {
    neighbours[link.from].push_back(neighbour(link.to, link.into));
    neighbours[link.to].push_back(neighbour(link.from, link.into.inverse()));
  }
  for (std::size_t i = 0; i < guards.size(); ++i) {
    if (!rooms_[i].empty()) guards[i]->set_neighbours(std::move(neighbours[i]), rooms_[i]);
  }
}

}  // namespace whittle::internal
