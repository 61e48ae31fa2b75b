// SPDX-License-Identifier: GPL-3.0-or-later
#include "defeature/tunnel_loops.h"

#include <queue>

#include <tsl/robin_map.h>

#include "mesh/fans.h"
#include "support/disjoint_sets.h"
#include "support/hash.h"
#include "support/parallel.h"

namespace whittle::internal {
namespace {

using Signature = std::uint64_t;

constexpr std::size_t most_visited = 20000;
constexpr std::size_t most_classes_tried = 12;
/// As a share of the size.
constexpr double seed_spacing = 0.25;
/// Beyond about this many, 64 bits no longer tell which loops depend on each other.
constexpr std::size_t most_loops = 40;

/// A number for each halfedge, such that those of a closed path cancel exactly if the path bounds a
/// piece of the surface. It comes from a tree-cotree decomposition (Eppstein 2003).
std::vector<Signature> homology_signatures(const Patch_surface& surface) {
  const Adjacency& adjacency = surface.adjacency();
  const auto halfedges = static_cast<Halfedge>(adjacency.halfedges());
  // Each border counts as one vertex, as if it were capped.
  Disjoint_sets vertices(surface.mesh().positions.size());
  for (Halfedge h = 0; h < halfedges; ++h) {
    if (adjacency.opposite(h) == no_index) vertices.unite(adjacency.source(h), adjacency.target(h));
  }
  std::vector<Halfedge> entries;
  std::vector<bool> reached(surface.faces());
  std::vector<bool> crossed(halfedges);
  for (Index root = 0; root < reached.size(); ++root) {
    if (reached[root]) continue;
    reached[root] = true;
    for (std::queue<Index> front({root}); !front.empty(); front.pop()) {
      for (Halfedge h = 3 * front.front(); h < 3 * front.front() + 3; ++h) {
        const Halfedge other = adjacency.opposite(h);
        if (other == no_index || reached[other / 3]) continue;
        reached[other / 3] = crossed[h] = crossed[other] = true;
        entries.push_back(other);
        front.push(other / 3);
      }
    }
  }
  std::vector<Signature> signatures(halfedges);
  for (Halfedge h = 0; h < halfedges; ++h) {
    const Halfedge other = adjacency.opposite(h);
    if (other != no_index && h < other && !crossed[h] &&
        !vertices.unite(adjacency.source(h), adjacency.target(h)))
      signatures[h] = signatures[other] = scramble(h + 1ULL);
  }
  for (auto h = entries.rbegin(); h != entries.rend(); ++h)
    signatures[*h] = signatures[adjacency.opposite(*h)] =
        signatures[Adjacency::next(*h)] ^ signatures[Adjacency::previous(*h)];
  return signatures;
}

struct Found {
  double length;
  Signature signature;
  Ring ring;
};

/// The ring's length, if the faces along it look toward its inside.
std::optional<double> length_around_air(const Patch_surface& surface, const Ring& ring) {
  double inward = 0;
  double total = 0;
  for (const Halfedge h : ring.halfedges) {
    const Halfedge other = surface.across(h);
    const Vec3 along = surface.position(other) - surface.position(h);
    inward += 0.5 * dot(unit_normal(surface, h / 3) + unit_normal(surface, other / 3),
                        cross(ring.normal, along));
    total += length(along);
  }
  return inward > 0.3 * total ? std::optional(total) : std::nullopt;
}

/// Spreads from the vertex at `seed` by shortest paths, until two of them meet around a tunnel.
std::optional<Found> loop_near(const Patch_surface& surface, Halfedge seed, double size,
                               const std::vector<Signature>& signatures,
                               const std::vector<bool>& blocked) {
  struct Visit {
    Halfedge arrival;
    Signature signature;
  };
  tsl::robin_map<Index, Visit, Scramble> visits;
  const auto path_to = [&](Index v) {
    Loop path;
    for (Halfedge h = visits.at(v).arrival; h != no_index; h = visits.at(surface.vertex(h)).arrival)
      path.push_back(h);
    return path;
  };
  std::vector<Signature> tried;
  std::priority_queue<std::pair<double, Halfedge>> queue;
  for (queue.emplace(0, no_index);
       !queue.empty() && visits.size() < most_visited && tried.size() < most_classes_tried;) {
    const auto [nearness, arrival] = queue.top();
    queue.pop();
    const Halfedge first = arrival == no_index ? seed : Adjacency::next(arrival);
    const Signature signature =
        arrival == no_index ? 0
                            : visits.at(surface.vertex(arrival)).signature ^ signatures[arrival];
    if (!visits.try_emplace(surface.vertex(first), Visit{arrival, signature}).second) continue;
    for (Halfedge h = first; surface.across(h) != no_index;) {
      const Halfedge back = surface.across(h);
      const auto known = visits.find(surface.vertex(back));
      if (known == visits.end()) {
        if (!blocked[surface.vertex(back)] &&
            length(surface.position(back) - surface.position(seed)) < size)
          queue.emplace(nearness - length(surface.position(back) - surface.position(h)), h);
      } else if (const Signature loop = signature ^ signatures[h] ^ known->second.signature;
                 loop != 0 && std::count(tried.begin(), tried.end(), loop) == 0) {
        tried.push_back(loop);
        Loop out = path_to(surface.vertex(h));
        Loop home = path_to(surface.vertex(back));
        for (; !out.empty() && !home.empty() && out.back() == home.back(); home.pop_back())
          out.pop_back();
        std::reverse(out.begin(), out.end());
        out.push_back(h);
        for (const Halfedge step : home) out.push_back(surface.across(step));
        Ring ring(surface, std::move(out));
        if (const auto total = length_around_air(surface, ring); total && ring.diameter < size)
          return Found{*total, loop, std::move(ring)};
      }
      h = Adjacency::next(back);
      if (h == first) break;
    }
  }
  return std::nullopt;
}

/// Every loop that does not cancel has a halfedge that is not zero. Of those that lie close
/// together, one will do.
std::vector<Halfedge> seeds_for(const Patch_surface& surface,
                                const std::vector<Signature>& signatures, double size,
                                const std::vector<bool>& blocked) {
  const Wedge_mesh& mesh = surface.mesh();
  const double spacing =
      seed_spacing * std::min(size, 0.3 * bounding_box(mesh.positions, mesh.triangles).diagonal());
  std::vector<Halfedge> seeds;
  std::vector<bool> covered = blocked;
  for (Halfedge seed = 0; seed < signatures.size(); ++seed) {
    if (signatures[seed] == 0 || covered[surface.vertex(seed)]) continue;
    covered[surface.vertex(seeds.emplace_back(seed))] = true;
    for (std::vector<Halfedge> pending{seed}; !pending.empty();) {
      const Halfedge first = pending.back();
      pending.pop_back();
      for_each_in_fan(surface.adjacency(), first, Oriented_edges{surface.adjacency()},
                      [&](Halfedge h) {
                        const Halfedge next = Adjacency::next(h);
                        if (covered[surface.vertex(next)] ||
                            length(surface.position(next) - surface.position(seed)) > spacing)
                          return;
                        covered[surface.vertex(pending.emplace_back(next))] = true;
                      });
    }
  }
  return seeds;
}

}  // namespace

std::vector<Ring> find_tunnel_loops(const Patch_surface& surface, double size,
                                    const std::vector<bool>& blocked) {
  const std::vector<Signature> signatures = homology_signatures(surface);
  const std::vector<Halfedge> seeds = seeds_for(surface, signatures, size, blocked);
  std::vector<std::optional<Found>> results(seeds.size());
  parallel_for(seeds.size(), 4, [&](std::size_t i) {
    results[i] = loop_near(surface, seeds[i], size, signatures, blocked);
    if (!results[i]) return;
    // A loop from afar is lopsided. Its far end lies in the tunnel.
    const Loop& loop = results[i]->ring.halfedges;
    std::optional<Found> tighter =
        loop_near(surface, loop[loop.size() / 2], size, signatures, blocked);
    if (tighter && tighter->length < results[i]->length) results[i] = std::move(tighter);
  });
  std::vector<Found*> by_length;
  for (std::optional<Found>& found : results) {
    if (found) by_length.push_back(&*found);
  }
  std::stable_sort(by_length.begin(), by_length.end(),
                   [](const Found* a, const Found* b) { return a->length < b->length; });

  std::vector<Ring> rings;
  std::vector<Signature> basis;
  for (Found* found : by_length) {
    Signature rest = found->signature;
    for (const Signature known : basis) rest = std::min(rest, rest ^ known);
    if (rest == 0) continue;
    basis.push_back(rest);
    rings.push_back(std::move(found->ring));
    if (rings.size() == most_loops) break;
  }
  return rings;
}

}  // namespace whittle::internal
