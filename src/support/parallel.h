// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <atomic>
#include <cstddef>
#include <deque>
#include <exception>
#include <functional>
#include <optional>
#include <vector>

namespace whittle::internal {

/// Calls `body(begin, end)` in parallel for consecutive chunks of [0, count). The chunks do not
/// depend on the number of threads, so neither do sums that are kept for each chunk.
void for_each_chunk(std::size_t count, std::size_t chunk_size,
                    const std::function<void(std::size_t, std::size_t)>& body);

/// Calls `body(i)` for every i in [0, count), in parallel.
template <class Body>
void parallel_for(std::size_t count, std::size_t chunk_size, const Body& body) {
  for_each_chunk(count, chunk_size, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) body(i);
  });
}

/// The results of `make(i)` for every i in [0, count), made in parallel. If some throw, the first
/// one's exception is passed on, whatever the threads.
template <class Make>
auto made_in_parallel(std::size_t count, const Make& make) {
  using Result = decltype(make(0));
  std::vector<std::optional<Result>> made(count);
  std::vector<std::exception_ptr> failures(count);
  parallel_for(count, 1, [&](std::size_t i) {
    try {
      made[i].emplace(make(i));
    } catch (...) {
      failures[i] = std::current_exception();
    }
  });
  std::deque<Result> results;
  for (std::size_t i = 0; i < count; ++i) {
    if (failures[i]) std::rethrow_exception(failures[i]);
    if (std::optional<Result>& result = made[i]) results.push_back(std::move(*result));
  }
  return results;
}

/// The lowest i in [0, count) for which `holds(i)`, or `count`. It is meant for what seldom holds.
template <class Holds>
std::size_t parallel_find(std::size_t count, const Holds& holds) {
  std::atomic<bool> any = false;
  for_each_chunk(count, 65536, [&](std::size_t begin, std::size_t end) {
    bool found = false;
    for (std::size_t i = begin; i < end; ++i) found |= holds(i);
    if (found) any = true;
  });
  std::size_t first = any ? 0 : count;
  while (first < count && !holds(first)) ++first;
  return first;
}

/// Runs `job` on the calling thread, and `side_job` on any that `job` leaves idle.
void run_alongside(const std::function<void()>& job, const std::function<void()>& side_job);

/// Runs `job` on the calling thread, with a limit on the threads of the loops inside it.
void with_thread_limit(std::optional<unsigned> threads, const std::function<void()>& job);

}  // namespace whittle::internal
