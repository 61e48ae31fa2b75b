// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cerrno>
#include <system_error>

namespace whittle::internal {

/// Repeats a call of the system for as long as signals interrupt it.
template <class Call>
auto uninterrupted(const Call& call) {
  auto result = call();
  while (result < 0 && errno == EINTR) result = call();
  return result;
}

[[noreturn]] inline void throw_last_error() {
  throw std::system_error(errno, std::generic_category());
}

}  // namespace whittle::internal
