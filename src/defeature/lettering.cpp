// SPDX-License-Identifier: GPL-3.0-or-later
#include "defeature/lettering.h"

#include "support/disjoint_sets.h"

namespace whittle::internal {
namespace {

/// Between the outlines of two letters, as a share of the larger.
constexpr double widest_letter_gap = 0.4;
/// A dot is not smaller than this share of its letter.
constexpr double smallest_mark = 0.1;

bool come_within(const Patch_surface& surface, const Ring& a, const Ring& b, double distance) {
  for (const Halfedge g : a.halfedges) {
    for (const Halfedge h : b.halfedges) {
      if (squared_distance_to_segment(surface.position(g), surface.position(h),
                                      surface.position(Adjacency::next(h))) < square(distance))
        return true;
    }
  }
  return false;
}

}  // namespace

std::vector<double> sizes_by_word(const Patch_surface& surface,
                                  const std::vector<Feature>& features,
                                  const std::vector<const Ring*>& rims) {
  // Any direction that is no axis will do for the sweep.
  const auto place = [&](Index i) { return dot(rims[i]->center, {0.36, 0.48, 0.8}); };
  std::vector<Index> marks;
  for (Index i = 0; i < features.size(); ++i) {
    if (features[i].kind == Feature_kind::cavity || features[i].kind == Feature_kind::bump)
      marks.push_back(i);
  }
  std::sort(marks.begin(), marks.end(), [&](Index a, Index b) { return place(a) < place(b); });
  Disjoint_sets words(features.size());
  for (const Index i : marks) {
    const Feature& large = features[i];
    if (!(large.depth < deepest_letter * large.diameter) || large.bore) continue;
    const auto first = std::partition_point(marks.begin(), marks.end(), [&](Index j) {
      return place(j) < place(i) - 2 * large.diameter;
    });
    for (auto j = first; j != marks.end() && place(*j) < place(i) + 2 * large.diameter; ++j) {
      const Feature& small = features[*j];
      const Vec3 step = rims[*j]->center - rims[i]->center;
      if (small.kind == large.kind && small.diameter < large.diameter &&
          small.diameter > smallest_mark * large.diameter &&
          std::abs(small.depth - large.depth) < 0.02 * large.depth &&
          std::abs(dot(step, rims[i]->normal)) < 0.02 * large.depth &&
          length(step) < 2 * large.diameter &&
          come_within(surface, *rims[*j], *rims[i], widest_letter_gap * large.diameter))
        words.unite(i, *j);
    }
  }
  std::vector<double> sizes(features.size());
  for (Index i = 0; i < features.size(); ++i)
    sizes[words.find(i)] = std::max(sizes[words.find(i)], features[i].diameter);
  for (Index i = 0; i < features.size(); ++i) sizes[i] = sizes[words.find(i)];
  return sizes;
}

}  // namespace whittle::internal
