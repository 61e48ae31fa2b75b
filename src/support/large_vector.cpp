// SPDX-License-Identifier: GPL-3.0-or-later
#include "support/large_vector.h"

#include <sys/mman.h>

namespace whittle::internal {
namespace {
constexpr std::size_t huge_page = std::size_t{1} << 21U;
}

void* allocate_large(std::size_t bytes) {
  if (bytes < huge_page) return ::operator new(bytes);
  void* block = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (block == MAP_FAILED) throw std::bad_alloc();
#ifdef MADV_HUGEPAGE
  madvise(block, bytes, MADV_HUGEPAGE);
#endif
  return block;
}

void free_large(void* block, std::size_t bytes) noexcept {
  if (bytes < huge_page) {
    ::operator delete(block);
  } else {
    munmap(block, bytes);
  }
}

}  // namespace whittle::internal
