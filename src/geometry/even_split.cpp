// SPDX-License-Identifier: GPL-3.0-or-later
#include "geometry/even_split.h"

#include "support/select.h"

namespace whittle::internal {
namespace {

struct Even_splitter {
  const std::vector<Vec3>& points;
  const std::vector<double>& weights;
  std::vector<std::vector<Index>> result = {};

  void split(std::vector<Index> own, std::size_t cells) {
    if (cells == 1) {
      std::sort(own.begin(), own.end());
      result.push_back(std::move(own));
      return;
    }
    Box box;
    double total = 0;
    for (const Index i : own) {
      box.add(points[i]);
      total += weights[i];
    }
    const Vec3 size = box.size();
    const auto axis =
        static_cast<std::size_t>(std::max_element(size.begin(), size.end()) - size.begin());
    std::sort(own.begin(), own.end(), [&](Index a, Index b) {
      return std::pair(points[a][axis], a) < std::pair(points[b][axis], b);
    });
    const std::size_t lower = cells / 2;
    double wanted = total * static_cast<double>(lower) / static_cast<double>(cells);
    std::size_t count = 0;
    while (count + cells - lower < own.size() &&
           (count < lower || wanted > weights[own[count]] / 2))
      wanted -= weights[own[count++]];
    const auto cut = own.begin() + static_cast<std::ptrdiff_t>(count);
    split({own.begin(), cut}, lower);
    split({cut, own.end()}, cells - lower);
  }
};

}  // namespace

std::vector<std::vector<Index>> split_evenly(const std::vector<Vec3>& points,
                                             const std::vector<double>& weights,
                                             std::size_t cells) {
  assert(points.size() == weights.size() && cells > 0);
  Even_splitter splitter{points, weights};
  if (!points.empty()) splitter.split(all_indices(points.size()), std::min(cells, points.size()));
  return std::move(splitter.result);
}

}  // namespace whittle::internal
