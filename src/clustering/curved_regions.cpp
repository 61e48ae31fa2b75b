// SPDX-License-Identifier: GPL-3.0-or-later
#include "clustering/curved_regions.h"

#include <algorithm>
#include <map>
#include <queue>
#include <utility>

#include "support/progress.h"

namespace whittle::internal {
namespace {

/// A region extrapolates its primitive, so it takes in vertices this many tolerances off. With
/// one, a part can fall into a fifth more surfaces.
constexpr double growth_slack = 10;
/// A facet lies at most this many times as far from the surface as those before it. Otherwise a
/// region runs on over flat faces, and one part in forty falls into three times the surfaces.
constexpr double most_sag_growth = 8;
/// The least cosine between a facet and the surface under its centre.
constexpr double least_agreement = 0.93;
/// The long sides of a bore have their ends on many a torus, but lie far from it for their width.
/// Without this test, some parts have 2% more surfaces, and keep a feature.
constexpr double most_sag_per_width = 0.3;
/// A smaller region may be an accident. Dropping those saves up to 5% of false surfaces.
constexpr std::size_t least_sure_facets = 12;

/// Well over the numbers that define it, so that a fit is no accident.
std::size_t least_vertices(Surface_kind kind) {
  return kind == Surface_kind::cylinder ? 8 : kind == Surface_kind::torus ? 13 : 10;
}

class Region_finder {
 public:
  Region_finder(const Patch_surface& surface, const Facets& facets, double tolerance)
      : surface_(surface),
        facets_(facets),
        tolerance_(tolerance),
        diagonal_(bounding_box(surface.mesh().positions, surface.mesh().triangles).diagonal()),
        best_(facets.size(), no_index),
        owner_(facets.size(), no_index),
        marks_(facets.size()) {}

  std::vector<Facet_region> run() {
    std::size_t fruitless = 0;
    for (Index seed = 0; seed < facets_.size(); ++seed) {
      if (seed % 1024 == 0) checkpoint();
      // On a scan nothing fits, and ever fewer of its triangles are tried, for speed.
      const bool is_triangle = facets_[seed].faces.size() == 1;
      if (is_surely_flat(seed) ||
          (is_triangle && seed % (1 + std::min<std::size_t>(fruitless / 200, 63)) != 0))
        continue;
      try_seed(seed);
      const bool is_explained =
          best_[seed] != no_index && candidates_[best_[seed]].facets.size() >= least_sure_facets;
      fruitless = is_explained ? fruitless / 2 : fruitless + 1;
    }
    take_largest_first();
    // A blend is small and irregular, but has the axis of what it blends. That finds 3% of some
    // parts.
    for (std::size_t i = 0; i < regions_.size(); ++i) try_beside(i);
    drop_accidents();
    for (Index i = 0; i < regions_.size(); ++i) absorb_trimmed_facets(i);
    return std::move(regions_);
  }

 private:
  bool is_smooth(const Facets::Link& link) const {
    return owner_[link.other] == no_index &&
           (link.cosine > smooth_facet_cosine || link.cosine == 0);
  }

  /// Trying a plane with many holes from each of them would take quadratic time.
  bool is_surely_flat(Index facet) const { return facets_[facet].faces.size() > 64; }

  /// Some facets of like size around a seed: those along its long edges first, or the nearest.
  std::vector<Index> gather(Index seed, std::size_t count, bool along_strip) {
    ++mark_;
    std::vector<Index> found;
    std::priority_queue<std::pair<double, Index>> offers;
    for (offers.emplace(0, seed); !offers.empty() && found.size() < count;) {
      const auto [rank, next] = offers.top();
      offers.pop();
      if (std::exchange(marks_[next], mark_) == mark_) continue;
      found.push_back(next);
      for (const Facets::Link& link : facets_[next].links) {
        if (!is_smooth(link) || link.cosine == 0 || is_surely_flat(link.other)) continue;
        const Facets::Facet& other = facets_[link.other];
        const double unlikeness = std::abs(std::log(other.area / facets_[seed].area));
        offers.emplace(along_strip
                           ? 8 * link.length / std::max(other.perimeter, facets_[next].perimeter) -
                                 0.3 * unlikeness
                           : rank - 1 - square(unlikeness),
                       link.other);
      }
    }
    return found;
  }

  double sag_of(const Primitive& primitive, Index facet) const {
    double sag = 0;
    for (const Index f : facets_[facet].faces)
      sag = std::max(sag, primitive.distance(centroid(surface_.corners(f))));
    return sag;
  }

  bool agrees(const Facet_region& region, Index i) const {
    const Facets::Facet& facet = facets_[i];
    return region.side * dot(facet.normal, region.primitive.offset(facet.center).normal) >
           least_agreement;
  }

  bool lies_on(const Primitive& primitive, Index facet, double tolerance) const {
    return std::all_of(
        facets_[facet].vertices.begin(), facets_[facet].vertices.end(),
        [&](Index v) { return primitive.distance(surface_.mesh().positions[v]) <= tolerance; });
  }

  void grow(Facet_region& region) {
    ++mark_;
    double sag = tolerance_;
    for (const Index i : region.facets) {
      marks_[i] = mark_;
      sag = std::max(sag, sag_of(region.primitive, i));
    }
    for (std::size_t fitted = 0; fitted != region.facets.size();) {
      fitted = region.facets.size();
      // A cap meets every side of its cylinder, and is measured only once.
      std::map<Index, double> of_large_facets;
      const auto sag_if_on = [&](Index facet) {
        const auto measure = [&] {
          return lies_on(region.primitive, facet, growth_slack * tolerance_)
                     ? sag_of(region.primitive, facet)
                     : infinity;
        };
        if (!is_surely_flat(facet)) return measure();
        const auto known = of_large_facets.find(facet);
        return known != of_large_facets.end() ? known->second : of_large_facets[facet] = measure();
      };
      for (std::size_t i = 0; i < region.facets.size() && region.facets.size() < 4 * fitted; ++i) {
        for (const Facets::Link& link : facets_[region.facets[i]].links) {
          if (marks_[link.other] == mark_ || owner_[link.other] != no_index ||
              !agrees(region, link.other))
            continue;
          const double own = sag_if_on(link.other);
          if (own == infinity) continue;
          if (own > most_sag_growth * sag && facets_[link.other].faces.size() > 1) continue;
          sag = std::max(sag, own);
          marks_[region.facets.emplace_back(link.other)] = mark_;
        }
      }
      if (fitted != region.facets.size())
        refine_primitive(region.primitive, facets_.data_of(region.facets).points);
    }
  }

  /// The region that grows from the facets, if they lie on a primitive of the kind.
  std::optional<Facet_region> fit(Surface_kind kind, std::vector<Index> seeds,
                                  const Primitive* around = nullptr) {
    const Fit_data data = facets_.data_of(seeds);
    if (data.points.size() < (around != nullptr ? 8 : least_vertices(kind))) return std::nullopt;
    std::optional<Primitive> primitive = guess_primitive(kind, data, around);
    if (!primitive) return std::nullopt;
    const auto is_near = [&](const Vec3& p) {
      return primitive->distance(p) <= growth_slack * tolerance_;
    };
    if (around != nullptr ? !std::all_of(data.points.begin(), data.points.end(), is_near)
                          : !(refine_primitive(*primitive, data.points) <= tolerance_))
      return std::nullopt;
    const Facets::Facet& first = facets_[seeds[0]];
    Facet_region region{*primitive, std::move(seeds),
                        dot(first.normal, primitive->offset(first.center).normal) < 0 ? -1.0 : 1.0};
    if (!is_proper(region.primitive) || !std::all_of(region.facets.begin(), region.facets.end(),
                                                     [&](Index i) { return agrees(region, i); }))
      return std::nullopt;
    grow(region);
    return is_proper(region.primitive) && is_tessellation(region) && !is_level(region)
               ? std::optional(std::move(region))
               : std::nullopt;
  }

  /// The vertices of a disc lie on any cone through its rim.
  bool is_level(const Facet_region& region) const {
    const Fit_data data = facets_.data_of(region.facets);
    std::optional<Primitive> plane = guess_primitive(Surface_kind::plane, data);
    return !plane || refine_primitive(*plane, data.points) <= 2 * tolerance_;
  }

  /// Whether it is not just a simpler kind.
  bool is_proper(const Primitive& primitive) const {
    if (!(primitive.radius > 0 && primitive.radius + primitive.minor_radius < 20 * diagonal_))
      return false;
    if (primitive.kind == Surface_kind::cone) return std::abs(std::sin(2 * primitive.slope)) > 2e-4;
    return primitive.kind != Surface_kind::torus ||
           (primitive.radius > 1e-3 * primitive.minor_radius && primitive.minor_radius > 0);
  }

  /// Whether the facets of a doubly curved surface follow it both ways.
  bool is_tessellation(const Facet_region& region) const {
    if (region.primitive.kind < Surface_kind::sphere) return true;
    double excess = 0;
    for (const Index i : region.facets) {
      const double width = 2 * facets_[i].area / facets_[i].perimeter;
      excess += facets_[i].area * (sag_of(region.primitive, i) - most_sag_per_width * width);
    }
    return excess < 0;
  }

  /// Whether one candidate has all of the facets, and so they can tell nothing new.
  bool are_explained(const std::vector<Index>& facets) const {
    return best_[facets[0]] != no_index && std::all_of(facets.begin(), facets.end(), [&](Index i) {
             return best_[i] == best_[facets[0]];
           });
  }

  void try_seed(Index seed) {
    struct Attempt {
      Surface_kind kind;
      std::size_t facets;
      bool along_strip;
    };
    // Without the larger attempt of each kind, up to 7% more of a part stays free-form.
    constexpr std::array attempts{
        Attempt{Surface_kind::cylinder, 3, true}, Attempt{Surface_kind::cylinder, 8, true},
        Attempt{Surface_kind::cone, 4, true},     Attempt{Surface_kind::cone, 10, true},
        Attempt{Surface_kind::sphere, 10, false}, Attempt{Surface_kind::torus, 9, false},
        Attempt{Surface_kind::torus, 18, false}};
    for (const Attempt& attempt : attempts) {
      const bool is_known = best_[seed] != no_index;
      if (is_known &&
          (attempt.along_strip || candidates_[best_[seed]].primitive.kind >= Surface_kind::torus))
        continue;
      std::vector<Index> seeds = gather(seed, attempt.facets, attempt.along_strip);
      if (seeds.size() < 3 || are_explained(seeds)) continue;
      std::optional<Facet_region> region = fit(attempt.kind, std::move(seeds));
      if (!region) continue;
      for (const Index i : region->facets) {
        if (best_[i] == no_index || candidates_[best_[i]].facets.size() < region->facets.size())
          best_[i] = static_cast<Index>(candidates_.size());
      }
      candidates_.push_back(std::move(*region));
    }
  }

  void take(Facet_region region) {
    for (const Index i : region.facets) owner_[i] = static_cast<Index>(regions_.size());
    regions_.push_back(std::move(region));
  }

  void take_largest_first() {
    std::stable_sort(candidates_.begin(), candidates_.end(),
                     [](const Facet_region& a, const Facet_region& b) {
                       return std::pair(b.facets.size(), a.primitive.kind) <
                              std::pair(a.facets.size(), b.primitive.kind);
                     });
    for (Facet_region& region : candidates_) {
      const std::size_t whole = region.facets.size();
      region.facets.erase(std::remove_if(region.facets.begin(), region.facets.end(),
                                         [&](Index i) { return owner_[i] != no_index; }),
                          region.facets.end());
      if (2 * region.facets.size() > whole && region.facets.size() >= 3) take(std::move(region));
    }
  }

  void try_beside(std::size_t known) {
    const Primitive around = regions_[known].primitive;
    if (around.kind == Surface_kind::sphere) return;
    for (const Index facet : std::vector(regions_[known].facets)) {
      for (const Facets::Link& link : facets_[facet].links) {
        for (const Surface_kind kind : {Surface_kind::cone, Surface_kind::torus}) {
          if (owner_[link.other] != no_index || is_surely_flat(link.other)) break;
          if (auto region = fit(kind, gather(link.other, 7, false), &around))
            take(std::move(*region));
        }
      }
    }
  }

  /// A few facets of any finely tessellated surface fit some primitive. Such a region lies among
  /// others like it.
  void drop_accidents() {
    const auto is_doubtful = [&](Index r) { return regions_[r].facets.size() < least_sure_facets; };
    std::vector<Facet_region> sure;
    for (Index r = 0; r < regions_.size(); ++r) {
      double outline = 0;
      double amid_others = 0;
      for (const Index i : regions_[r].facets) {
        for (const Facets::Link& link : facets_[i].links) {
          const Index other = owner_[link.other];
          if (other == r) continue;
          outline += link.length;
          if (link.cosine > smooth_facet_cosine && facets_[link.other].area < 4 * facets_[i].area &&
              (other == no_index || is_doubtful(other)))
            amid_others += link.length;
        }
      }
      if (!is_doubtful(r) || amid_others < 0.7 * outline) sure.push_back(regions_[r]);
    }
    regions_.clear();
    std::fill(owner_.begin(), owner_.end(), no_index);
    for (Facet_region& region : sure) take(std::move(region));
  }

  /// Where a mesh was cut by another, the new vertices lie on its facets, not on the surface.
  /// Taking those in saves a tenth of the surfaces of a printed part.
  void absorb_trimmed_facets(Index number) {
    Facet_region& region = regions_[number];
    ++mark_;
    double sag = 0;
    for (const Index i : region.facets) sag = std::max(sag, sag_of(region.primitive, i));
    const auto is_within = [&](Index v) {
      const double distance = region.primitive.offset(surface_.mesh().positions[v]).distance;
      return distance > -1.5 * sag &&
             distance < (region.primitive.kind == Surface_kind::torus ? 0.3 : 0.1) * sag +
                            growth_slack * tolerance_;
    };
    for (std::size_t i = 0; i < region.facets.size(); ++i) {
      for (const Facets::Link& link : facets_[region.facets[i]].links) {
        const Facets::Facet& other = facets_[link.other];
        if (owner_[link.other] != no_index || std::exchange(marks_[link.other], mark_) == mark_ ||
            !std::all_of(other.vertices.begin(), other.vertices.end(), is_within) ||
            sag_of(region.primitive, link.other) > 2 * sag || !agrees(region, link.other))
          continue;
        owner_[link.other] = number;
        region.facets.push_back(link.other);
      }
    }
  }

  const Patch_surface& surface_;
  const Facets& facets_;
  double tolerance_;
  double diagonal_;
  std::vector<Facet_region> candidates_;
  std::vector<Facet_region> regions_;
  /// For each facet, the largest candidate that has it, and the region that has taken it.
  std::vector<Index> best_;
  std::vector<Index> owner_;
  std::vector<Index> marks_;
  Index mark_ = 0;
};

}  // namespace

std::vector<Facet_region> find_curved_regions(const Patch_surface& surface, const Facets& facets,
                                              double tolerance) {
  return Region_finder(surface, facets, tolerance).run();
}

}  // namespace whittle::internal
