// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <chrono>

/// The wall-clock time of `job()`.
template <class Job>
double seconds_of(const Job& job) {
  const auto start = std::chrono::steady_clock::now();
  job();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}
