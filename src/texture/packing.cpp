// SPDX-License-Identifier: GPL-3.0-or-later
#include "texture/packing.h"

#include <map>
#include <optional>

#include "image/texel_cover.h"
#include "support/select.h"

namespace whittle::internal {
namespace {

struct Search {
  /// Charts whose sides are within this factor are searched for alike: each goes on from where the
  /// one before it was put. That makes the time about linear.
  double alike_sides;
  /// A chart is tried at this many heights for each of its own.
  int tries_a_height;
};
/// The second fills 3% more of a page, in three times the time.
constexpr Search quick_search{1.3, 12};
constexpr Search thorough_search{1.12, 24};

/// The leftmost place for a footprint whose first row is `y`.
std::optional<int> leftmost(const Bit_rows& taken, int width, const Footprint& chart, int y) {
  const std::size_t count = chart.runs.size();
  int x = 0;
  // The run that was last in the way is asked first, and then the others from there on.
  for (std::size_t i = count / 2, free = 0; free < count;) {
    if (x + chart.width > width) return std::nullopt;
    const Footprint::Run& run = chart.runs[i];
    if (const int blocker = taken.last_set(y + run.y, x + run.first, x + run.last); blocker >= 0) {
      x = taken.next(y + run.y, blocker, false) - run.first;
      free = 0;
    } else {
      ++free;
      i = i + 1 == count ? 0 : i + 1;
    }
  }
  return x;
}

std::pair<int, int> sides_of(const Footprint& chart) {
  return {std::max(chart.width, chart.height), std::min(chart.width, chart.height)};
}

}  // namespace

Footprint::Footprint(const std::vector<Corners>& triangles, int gutter) {
  assert(!triangles.empty());
  Box box;
  for (const Corners& t : triangles) box.add(box_of(t));
  // One more than the triangles need, since the rounding of a slope may reach there.
  for (std::size_t d = 0; d < 2; ++d) origin[d] = std::llround(std::floor(box.low[d])) - 1;
  const auto room = static_cast<int>(std::llround(std::ceil(box.high[0])) - origin[0]) + 2;
  Bit_rows bits(room);
  for (const Corners& t : triangles) {
    for_each_touched_row(t, [&](long long y, long long first, long long last) {
      bits.set(static_cast<int>(y - origin[1]), static_cast<int>(first - origin[0]),
               static_cast<int>(last - origin[0]));
    });
  }
  take_runs(bits, room);
  *this = widened(gutter);
}

Footprint Footprint::widened(int more) const {
  Footprint result;
  result.origin = {origin[0] - more, origin[1] - more};
  Bit_rows bits(width + 2 * more);
  for (const Run& run : runs) {
    for (int row = 0; row <= 2 * more; ++row) {
      const int inset = std::abs(row - more);
      bits.set(run.y + row, run.first + inset, run.last + 2 * more - inset);
    }
  }
  result.take_runs(bits, width + 2 * more);
  return result;
}

Footprint Footprint::turned_around() const {
  Footprint result = *this;
  result.origin = {1 - width - origin[0], 1 - height - origin[1]};
  std::transform(runs.rbegin(), runs.rend(), result.runs.begin(), [&](const Run& run) {
    return Run{height - 1 - run.y, width - 1 - run.last, width - 1 - run.first};
  });
  return result;
}

/// It crops them, and moves the origin to match.
void Footprint::take_runs(const Bit_rows& bits, int room) {
  int left = room;
  for (int y = 0; y < bits.height(); ++y) {
    for (int x = bits.next(y, 0, true); x < room; x = bits.next(y, runs.back().last + 1, true)) {
      runs.push_back({y, x, bits.next(y, x, false) - 1});
      left = std::min(left, x);
    }
  }
  const int top = runs[0].y;
  origin = {origin[0] + left, origin[1] + top};
  for (Run& run : runs) {
    run = {run.y - top, run.first - left, run.last - left};
    width = std::max(width, run.last + 1);
    texels += static_cast<std::size_t>(run.last - run.first + 1);
  }
  height = runs.back().y + 1;
}

Packing pack(const std::vector<std::vector<Footprint>>& charts, int width, Packing::Care care) {
  const Search search = care == Packing::Care::quick ? quick_search : thorough_search;
  const auto class_of = [&](int side) {
    return static_cast<int>(std::log(side) / std::log(search.alike_sides));
  };
  const auto bulk = [&](Index c) {
    // A long, thin chart is harder to place than its area says.
    return static_cast<double>(charts[c][0].texels) * square(sides_of(charts[c][0]).first);
  };
  std::vector<Index> order = all_indices(charts.size());
  std::stable_sort(order.begin(), order.end(), [&](Index a, Index b) { return bulk(a) > bulk(b); });
  Packing packing{std::vector<Packing::Place>(charts.size())};
  Bit_rows taken(width);
  std::map<std::pair<int, int>, int> last_bottoms;
  for (const Index c : order) {
    assert(charts[c][0].width <= width);
    const auto [longer, shorter] = sides_of(charts[c][0]);
    const int step = shorter / search.tries_a_height + 1;
    int& bottom = last_bottoms[{class_of(longer), class_of(shorter)}];
    std::optional<Packing::Place> place;
    for (bottom = std::max(bottom - shorter / 2, shorter) - step; !place;) {
      bottom += step;
      for (std::size_t turn = 0; turn < charts[c].size() && !place; ++turn) {
        const int y = bottom - charts[c][turn].height;
        if (const std::optional<int> x =
                y >= 0 ? leftmost(taken, width, charts[c][turn], y) : std::nullopt)
          place = {turn, *x, y};
      }
    }
    for (const Footprint::Run& run : charts[c][place->turn].runs)
      taken.set(place->y + run.y, place->x + run.first, place->x + run.last);
    packing.places[c] = *place;
  }
  packing.height = taken.height();
  return packing;
}

double texels_of(const std::vector<std::vector<Footprint>>& charts) {
  double texels = 0;
  for (const std::vector<Footprint>& chart : charts) texels += static_cast<double>(chart[0].texels);
  return texels;
}

int square_width(const std::vector<std::vector<Footprint>>& charts) {
  int width = static_cast<int>(std::sqrt(texels_of(charts) / usual_packing_fill));
  for (const std::vector<Footprint>& chart : charts) width = std::max(width, chart[0].width);
  return in_whole_blocks(width);
}

}  // namespace whittle::internal
