// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <vector>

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

/// A face as one of its vertices sees it.
struct Spoke {
  Corner corner;
  Index next;
  Index previous;

  bool touches(Index v) const { return next == v || previous == v; }
};

/// The faces around a vertex, in no order. Unlike a vector, it can be written past its end, so
/// that filling it takes no branch.
class Star {
 public:
  const Spoke* begin() const { return room_.data(); }
  const Spoke* end() const { return room_.data() + size_; }
  std::size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  const Spoke& operator[](std::size_t i) const { return room_[i]; }

  void clear() { size_ = 0; }
  Spoke& room_for(std::size_t i) {
    if (room_.begin() + static_cast<std::ptrdiff_t>(i) == room_.end()) room_.resize(2 * i + 16);
    return room_[i];
  }
  /// Takes in the first `size` spokes that were written.
  void set_size(std::size_t size) { size_ = size; }

 private:
  std::vector<Spoke> room_;
  std::size_t size_ = 0;
};

/// How many of the star's faces have the vertex `other`.
inline std::size_t shared_faces(const Star& star, Index other) {
  std::size_t count = 0;
  for (const Spoke& spoke : star) count += spoke.touches(other) ? 1 : 0;
  return count;
}

}  // namespace whittle::internal
