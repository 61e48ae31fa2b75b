// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <new>
#include <utility>
#include <vector>

#include "system/memory.h"

namespace whittle::internal {

/// Asks for huge pages, and leaves trivial elements uninitialised. Page faults and zeroing
/// otherwise take a tenth of a fast run, most of it on one thread.
template <class T>
struct Large_allocator {
  using value_type = T;

  Large_allocator() = default;
  template <class U>
  explicit Large_allocator(const Large_allocator<U>& /*other*/) {}

  T* allocate(std::size_t count) { return static_cast<T*>(allocate_large(count * sizeof(T))); }
  void deallocate(T* block, std::size_t count) noexcept { free_large(block, count * sizeof(T)); }

  template <class U>
  void construct(U* at) {
    ::new (static_cast<void*>(at)) U;
  }
  template <class U, class First, class... Rest>
  void construct(U* at, First&& first, Rest&&... rest) {
    ::new (static_cast<void*>(at)) U(std::forward<First>(first), std::forward<Rest>(rest)...);
  }

  bool operator==(const Large_allocator& /*other*/) const { return true; }
  bool operator!=(const Large_allocator& /*other*/) const { return false; }
};

/// A vector whose `resize(n)` does not initialise trivial elements.
template <class T>
using Large_vector = std::vector<T, Large_allocator<T>>;

}  // namespace whittle::internal
