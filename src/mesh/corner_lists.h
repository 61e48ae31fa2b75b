// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cassert>
#include <utility>

#include "mesh/star.h"
#include "support/large_vector.h"
#include "whittle/internal/wedge_mesh.h"

namespace whittle::internal {

/// The corners of each vertex, in a chain of blocks whose first is the vertex's own. The caller
/// keeps the lengths of the lists.
///
/// A vertex that outgrows its chain in a collapse takes over that of the vertex which dies. So a
/// collapse allocates nothing, and many can run at once.
class Corner_lists {
 public:
  static constexpr std::size_t block_size = Star::block_size;

  struct Block {
    Star::Indices corners;
    /// `no_index` at the end of the chain.
    Index more;
  };

  /// The first blocks are left for `start` to set up.
  void reset(std::size_t vertices) {
    firsts_ = Large_vector<Block>(vertices);
    spares_.clear();
  }
  void start(Index v) { firsts_[v] = {{}, no_index}; }
  void add_vertex() { firsts_.push_back({{}, no_index}); }

  const Block& block(Index i) const { return i < spare_bit ? firsts_[i] : spares_[i - spare_bit]; }
  Block& block(Index i) { return i < spare_bit ? firsts_[i] : spares_[i - spare_bit]; }
  const Block& first_block(Index v) const { return firsts_[v]; }
  Block& first_block(Index v) { return firsts_[v]; }

  /// The block after `i`, which is made if there is none.
  Index extend(Index i) {
    if (block(i).more == no_index) {
      spares_.push_back({{}, no_index});
      block(i).more = spare_bit + static_cast<Index>(spares_.size() - 1);
    }
    return block(i).more;
  }

  template <class Visit>
  void for_each(Index v, std::size_t length, const Visit& visit) const {
    for (const Block* at = &firsts_[v];; at = &block(at->more), length -= block_size) {
      for (std::size_t i = 0; i < std::min(length, block_size); ++i) visit(at->corners[i]);
      if (length <= block_size) return;
    }
  }

  /// Writes the list of `v` from its start, and goes on in that of `donor` if it must.
  class Writer {
   public:
    Writer(Corner_lists& lists, Index v, Index donor)
        : lists_(lists), at_(&lists.firsts_[v]), donor_(donor) {}

    void push(Corner corner) {
      if (length_ % block_size == 0 && length_ > 0) {
        if (at_->more == no_index) at_->more = std::exchange(donor_, no_index);
        at_ = &lists_.block(at_->more);
      }
      at_->corners[length_++ % block_size] = corner;
    }
    Index length() const { return length_; }

   private:
    Corner_lists& lists_;
    Block* at_;
    Index donor_;
    Index length_ = 0;
  };

  void push(Index v, std::size_t length, Corner corner) {
    for (; length >= block_size; length -= block_size) v = extend(v);
    block(v).corners[length] = corner;
  }

  /// The last corner takes its place.
  void remove(Index v, std::size_t length, Corner corner) {
    Corner* place = nullptr;
    for (Block* at = &firsts_[v];; at = &block(at->more), length -= block_size) {
      const unsigned places = Star::places_of(corner, at->corners);
      if (place == nullptr && places != 0) place = &at->corners[__builtin_ctz(places)];
      if (length > block_size) continue;
      assert(place != nullptr);
      *place = at->corners[length - 1];
      return;
    }
  }

 private:
  static constexpr Index spare_bit = Index{1} << 31U;

  Large_vector<Block> firsts_;
  std::vector<Block> spares_;
};

}  // namespace whittle::internal
