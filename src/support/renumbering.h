// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <numeric>

#include "support/large_vector.h"
#include "support/parallel.h"
#include "whittle/internal/wedge_mesh.h"

namespace whittle::internal {

/// Gives each i in [0, count) a run of `length_of(i)` consecutive places, in order and in parallel:
/// it calls `reserve(all places)`, and then `fill(i, first place)`, which returns that length.
template <class Length, class Reserve, class Fill>
void lay_out_runs(std::size_t count, const Length& length_of, const Reserve& reserve,
                  const Fill& fill) {
  constexpr std::size_t chunk = 8192;
  std::vector<std::size_t> starts((count + chunk - 1) / chunk + 1);
  for_each_chunk(count, chunk, [&](std::size_t begin, std::size_t end) {
    std::size_t sum = 0;
    for (std::size_t i = begin; i < end; ++i) sum += length_of(static_cast<Index>(i));
    starts[begin / chunk + 1] = sum;
  });
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  reserve(starts.back());
  for_each_chunk(count, chunk, [&](std::size_t begin, std::size_t end) {
    auto place = static_cast<Index>(starts[begin / chunk]);
    for (std::size_t i = begin; i < end; ++i) place += fill(static_cast<Index>(i), place);
  });
}

/// New numbers for those of some elements that stay, in their old order.
struct Renumbering {
  /// By old number; `no_index` for those that go.
  Large_vector<Index> number;
  /// By new number.
  Large_vector<Index> old;

  Renumbering() = default;
  template <class Stays>
  Renumbering(std::size_t count, const Stays& stays) : number(count) {
    lay_out_runs(
        count, [&](Index i) { return number[i] = stays(i) ? 1 : 0; },
        [&](std::size_t total) { old.resize(total); },
        [&](Index i, Index place) {
          // Which stay cannot be predicted, so those that go are written too, but elsewhere.
          const Index length = number[i];
          *(length != 0 ? old.data() + place : &number[i]) = i;
          number[i] = place | (length - 1);
          return length;
        });
  }

  /// Keeps the elements that stay, each of which is `stride` items. An empty list stays empty.
  template <class Vector>
  void apply(Vector& items, std::size_t stride = 1) const {
    if (items.empty()) return;
    Vector kept(old.size() * stride);
    parallel_for(old.size(), 16384, [&](std::size_t i) {
      for (std::size_t j = 0; j < stride; ++j) kept[i * stride + j] = items[old[i] * stride + j];
    });
    items.swap(kept);
  }
};

}  // namespace whittle::internal
