// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <cstdint>

namespace whittle::internal {

/// The machine's memory in bytes, or the limit of this process's control group if that is less.
std::uint64_t memory_limit();

/// What a run may take unless it is told otherwise, which leaves some to other programs.
inline std::uint64_t usable_memory() { return memory_limit() / 4 * 3; }

/// Hands freed memory back to the system, so that it does not count toward a later peak.
void release_freed_memory();

/// A large block gets huge pages, where the system has them. Throws `std::bad_alloc`.
void* allocate_large(std::size_t bytes);
void free_large(void* block, std::size_t bytes) noexcept;

}  // namespace whittle::internal
