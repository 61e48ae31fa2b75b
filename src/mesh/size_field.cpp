// SPDX-License-Identifier: GPL-3.0-or-later
#include "mesh/size_field.h"

#include "support/select.h"

namespace whittle::internal {

Size_field::Size_field(std::vector<Position> positions, std::vector<Wish> wishes)
    : positions_(std::move(positions)) {
  // Sizes within this factor count as the least of them. A query searches one tree for each.
  constexpr double level_factor = 1.15;
  wishes.erase(
      std::remove_if(wishes.begin(), wishes.end(), [](const Wish& w) { return !(w.size > 0); }),
      wishes.end());
  std::stable_sort(wishes.begin(), wishes.end(),
                   [](const Wish& a, const Wish& b) { return a.size < b.size; });
  for (const Wish& wish : wishes) {
    if (levels_.empty() || wish.size > level_factor * levels_.back().size)
      levels_.push_back({wish.size});
    levels_.back().triangles.push_back(wish.where);
    area_in_squares_ += area(corners_of(positions_, wish.where)) / square(wish.size);
  }
  for (Level& level : levels_) {
    sort_distinct(level.triangles);
    level.tree.emplace(positions_, level.triangles);
  }
}

double Size_field::at(const Vec3& p, double reach, double limit) const {
  for (auto level = levels_.begin(); level != levels_.end() && level->size < limit; ++level) {
    const Closest_point nearest = level->tree->closest_if(p, reach + (limit - level->size) / growth,
                                                          [](Index /*face*/) { return true; });
    limit = std::min(
        limit, level->size + growth * std::max(0.0, std::sqrt(nearest.squared_distance) - reach));
  }
  return limit;
}

}  // namespace whittle::internal
