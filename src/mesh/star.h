// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <algorithm>
#include <iterator>
#include <vector>

#include "support/eight.h"
#include "whittle/indexed_mesh.h"

namespace whittle::internal {

/// A face's corner: four times the face, plus 0, 1 or 2.
using Corner = Index;
inline Index face_of(Corner corner) { return corner >> 2U; }
inline Index slot_of(Corner corner) { return corner & 3U; }
inline Corner corner_of(Index face, Index slot) { return 4 * face + slot; }
inline Corner next_in_face(Corner corner) { return slot_of(corner) == 2 ? corner - 2 : corner + 1; }
inline Corner previous_in_face(Corner corner) {
  return slot_of(corner) == 0 ? corner + 2 : corner - 1;
}
inline std::array<Corner, 3> corners_of_face(Index face) {
  return {4 * face, 4 * face + 1, 4 * face + 2};
}

/// A face's three vertices or wedges, from one slot on.
inline Triangle turned_to(Index slot, const Triangle& t) {
  // The shifts are table look-ups for (slot + 1) % 3 and (slot + 2) % 3, which take no branch.
  return {t[slot], t[(9U >> (2 * slot)) & 3U], t[(18U >> (2 * slot)) & 3U]};
}

/// A face as one of its vertices sees it.
struct Spoke {
  Corner corner;
  Index next;
  Index previous;

  bool touches(Index v) const { return next == v || previous == v; }
};

/// The faces around a vertex, in no order.
///
/// They stand in blocks, the last of which is filled up with faces whose vertices are all the
/// center. Those have no area, so a loop may run over whole blocks. The processor then need not
/// guess where it ends, which it would mostly get wrong.
class Star {
 public:
  /// Nineteen in twenty vertices have no more faces than this.
  static constexpr std::size_t block_size = 8;
  using Indices = std::array<Index, block_size>;

  struct Block {
    Indices corner;
    Indices next;
    Indices previous;
    /// Each from the center on. They are set only if the mesh has wedges, and not for the filling.
    std::array<Triangle, block_size> wedges;

    /// One bit for each face that has the neighbour `v`.
    unsigned touching(Index v) const {
      return ((Eight(next) == v) | (Eight(previous) == v)).bits();
    }
  };

  struct Iterator {
    using iterator_category = std::input_iterator_tag;
    using value_type = Spoke;
    using difference_type = std::ptrdiff_t;
    using pointer = void;
    using reference = Spoke;

    const Star* star;
    std::size_t i;

    Spoke operator*() const { return (*star)[i]; }
    Iterator& operator++() { return ++i, *this; }
    bool operator==(const Iterator& other) const { return i == other.i; }
    bool operator!=(const Iterator& other) const { return i != other.i; }
  };

  Iterator begin() const { return {this, 0}; }
  Iterator end() const { return {this, size_}; }
  Index center() const { return center_; }
  std::size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  Spoke operator[](std::size_t i) const {
    const Block& b = blocks_[i / block_size];
    return {b.corner[i % block_size], b.next[i % block_size], b.previous[i % block_size]};
  }
  const Triangle& wedges(std::size_t i) const {
    return blocks_[i / block_size].wedges[i % block_size];
  }

  std::size_t blocks() const { return (size_ + block_size - 1) / block_size; }
  const Block& block(std::size_t k) const { return blocks_[k]; }
  Block& block(std::size_t k) { return blocks_[k]; }

  /// One bit for each place in a block that holds a face, and no filling.
  unsigned faces_in(std::size_t k) const {
    return (1U << std::min(block_size, size_ - k * block_size)) - 1;
  }

  void clear() { size_ = 0; }
  /// The blocks are then the caller's to fill.
  void reset(Index center, std::size_t size) {
    center_ = center;
    size_ = size;
    if (blocks_.size() < blocks()) blocks_.resize(blocks());
  }

  /// One bit for each of a block's indices that is `v`.
  static unsigned places_of(Index v, const Indices& indices) {
    return (Eight(indices) == v).bits();
  }

  /// Visits the number of each face that has the neighbour `other`.
  template <class Visit>
  void for_each_touching(Index other, const Visit& visit) const {
    for (std::size_t k = 0; k < blocks(); ++k)
      for_each_bit(block(k).touching(other), [&](std::size_t i) { visit(k * block_size + i); });
  }

  /// Whether all of its vertices have numbers in [begin, end).
  bool lies_within(Index begin, Index end) const {
    Eight_flags outside{};
    for (std::size_t k = 0; k < blocks(); ++k) {
      for (const Eight<Index>& ends : {Eight(block(k).next), Eight(block(k).previous)})
        outside = outside | ~(ends >= begin) | (ends >= end);
    }
    return outside.bits() == 0;
  }

 private:
  std::vector<Block> blocks_;
  Index center_ = 0;
  std::size_t size_ = 0;
};

/// How many of the star's faces have the vertex `other`.
inline std::size_t shared_faces(const Star& star, Index other) {
  std::size_t count = 0;
  star.for_each_touching(other, [&](std::size_t /*face*/) { ++count; });
  return count;
}

}  // namespace whittle::internal
