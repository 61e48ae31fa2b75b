// SPDX-License-Identifier: GPL-3.0-or-later
#include "methods/face_clustering/face_hierarchy.h"

#include <Eigen/Eigenvalues>
#include <queue>
#include <tuple>

#include "quadric/quadric.h"
#include "support/disjoint_sets.h"
#include "support/progress.h"

namespace whittle::internal {
namespace {

/// Sums that add when clusters merge, but for the perimeter.
struct Moments {
  double count = 0;
  Vec3 mean{};
  /// Of the faces' corners, about their mean.
  Symmetric scatter{};
  double area = 0;
  Vec3 normal{};
  Symmetric normal_products{};
  double perimeter = 0;

  void add(const Moments& other, double shared_length) {
    const Vec3 gap = other.mean - mean;
    scatter.add(other.scatter);
    scatter.add_outer(gap, count * other.count / (count + other.count));
    count += other.count;
    mean += (other.count / count) * gap;
    area += other.area;
    normal += other.normal;
    normal_products.add(other.normal_products);
    perimeter += other.perimeter - 2 * shared_length;
  }
  double irregularity() const { return area > 0 ? square(perimeter) / (4 * pi * area) : 1; }
};

Moments moments_of(const Corners& t) {
  Moments m{3, centroid(t)};
  for (std::size_t k = 0; k < 3; ++k) {
    m.scatter.add_outer(t[k] - m.mean, 1);
    m.perimeter += length(t[next_corner(k)] - t[k]);
  }
  m.area = area(t);
  m.normal = 0.5 * area_normal(t);
  m.normal_products.add_outer(normalized(m.normal), m.area);
  return m;
}

double merge_cost(const Moments& a, const Moments& b, double shared_length,
                  const Cluster_weights& weights) {
  Moments m = a;
  m.add(b, shared_length);
  const Symmetric& s = m.scatter;
  Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> solver;
  solver.computeDirect(
      (Eigen::Matrix3d() << s.xx, s.xy, s.xz, s.xy, s.yy, s.yz, s.xz, s.yz, s.zz).finished());
  const Vec3 n{solver.eigenvectors()(0, 0), solver.eigenvectors()(1, 0),
               solver.eigenvectors()(2, 0)};
  const double planarity = std::max(0.0, solver.eigenvalues()[0]) / m.count;
  const double orientation =
      m.area - 2 * std::abs(dot(n, m.normal)) + dot(n, m.normal_products.times(n));
  const double gamma = m.irregularity();
  const double compactness =
      gamma > 0 ? (gamma - std::max(a.irregularity(), b.irregularity())) / gamma : 0;
  // The two shares are multiplied by the area, which gives all three terms one unit. Raising
  // compactness by one makes small clusters merge first where the surface is flat.
  return planarity + weights.orientation * std::max(0.0, orientation) +
         weights.compactness * m.area * std::max(0.1, 1 + compactness);
}

class Merger {
 public:
  Merger(const Patch_surface& surface, const Cluster_weights& weights)
      : weights_(weights), clusters_(surface.faces()), sets_(surface.faces()) {
    for (Index f = 0; f < surface.faces(); ++f) {
      clusters_[f].moments = moments_of(surface.corners(f));
      for (Halfedge s = 3 * f; s < 3 * f + 3; ++s) {
        const Halfedge other = surface.adjacency().opposite(s);
        if (other != no_index)
          clusters_[f].links.push_back({other / 3, surface.across(s) == no_index,
                                        length(surface.position(s) - surface.position(other))});
      }
    }
    for (Index f = 0; f < surface.faces(); ++f) offer(f);
  }

  std::vector<Cluster_merge> run() {
    std::vector<Cluster_merge> merges;
    while (!queue_.empty()) {
      const Offer best = queue_.top();
      queue_.pop();
      if (clusters_[best.cluster].version != best.version) continue;
      if (clusters_[best.other].version != best.other_version) {
        offer(best.cluster);
        continue;
      }
      const auto [kept, gone] = merges.emplace_back(
          Cluster_merge{std::min(best.cluster, best.other), std::max(best.cluster, best.other)});
      sets_.unite(kept, gone);
      if (merges.size() % 4096 == 0)
        checkpoint(0.6 * static_cast<double>(merges.size()) /
                   static_cast<double>(clusters_.size()));
      clusters_[kept].moments.add(clusters_[gone].moments, best.shared_length);
      clusters_[kept].links.insert(clusters_[kept].links.end(), clusters_[gone].links.begin(),
                                   clusters_[gone].links.end());
      clusters_[gone].links = {};
      ++clusters_[kept].version;
      ++clusters_[gone].version;
      offer(kept);
    }
    return merges;
  }

 private:
  struct Link {
    Index other;
    bool wall;
    double length;
  };
  struct Cluster {
    Moments moments;
    std::vector<Link> links;
    Index version = 0;
  };
  /// A cluster's cheapest merge.
  struct Offer {
    bool wall;
    double cost;
    Index cluster, other, version, other_version;
    double shared_length;

    bool operator<(const Offer& o) const {
      return std::tie(wall, cost, cluster) > std::tie(o.wall, o.cost, o.cluster);
    }
  };

  void offer(Index c) {
    std::vector<Link>& links = clusters_[c].links;
    for (Link& link : links) link.other = sets_.find(link.other);
    std::sort(links.begin(), links.end(), [](const Link& a, const Link& b) {
      return std::tie(a.other, a.length) < std::tie(b.other, b.length);
    });
    std::size_t count = 0;
    for (const Link link : links) {
      if (link.other == c) continue;
      if (count > 0 && links[count - 1].other == link.other) {
        links[count - 1] = {link.other, links[count - 1].wall && link.wall,
                            links[count - 1].length + link.length};
      } else {
        links[count++] = link;
      }
    }
    links.resize(count);
    std::optional<Offer> best;
    for (const Link& link : links) {
      const Offer next{
          link.wall,
          merge_cost(clusters_[c].moments, clusters_[link.other].moments, link.length, weights_),
          c,
          link.other,
          clusters_[c].version,
          clusters_[link.other].version,
          link.length};
      if (!best || *best < next) best = next;
    }
    if (best) queue_.push(*best);
  }

  const Cluster_weights& weights_;
  std::vector<Cluster> clusters_;
  Disjoint_sets sets_;
  std::priority_queue<Offer> queue_;
};

}  // namespace

std::vector<Cluster_merge> merge_face_clusters(const Patch_surface& surface,
                                               const Cluster_weights& weights) {
  return Merger(surface, weights).run();
}

std::vector<Index> cut_hierarchy(const std::vector<Cluster_merge>& merges, std::size_t faces,
                                 std::size_t count) {
  Disjoint_sets sets(faces);
  for (std::size_t i = 0; i < merges.size() && faces - i > count; ++i)
    sets.unite(merges[i][0], merges[i][1]);
  return sets.numbered();
}

}  // namespace whittle::internal
