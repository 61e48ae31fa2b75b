// SPDX-License-Identifier: GPL-3.0-or-later
// Stands in for support/parallel.cpp under ThreadSanitizer, which cannot see how a packaged TBB
// synchronises.
#include <algorithm>
#include <future>
#include <vector>

#include "support/parallel.h"

namespace whittle::internal {

void for_each_chunk(std::size_t count, std::size_t chunk_size,
                    const std::function<void(std::size_t, std::size_t)>& body) {
  constexpr std::size_t threads = 3;
  // Neighbouring chunks, which are the likeliest to clash, always get different threads.
  const auto run = [&](std::size_t thread) {
    for (std::size_t begin = thread * chunk_size; begin < count; begin += threads * chunk_size)
      body(begin, std::min(count, begin + chunk_size));
  };
  std::vector<std::future<void>> others;
  for (std::size_t thread = 1; thread < threads && thread * chunk_size < count; ++thread)
    others.push_back(std::async(std::launch::async, run, thread));
  run(0);
  for (std::future<void>& other : others) other.get();
}

void run_alongside(const std::function<void()>& job, const std::function<void()>& side_job) {
  std::future<void> side = std::async(std::launch::async, side_job);
  job();
  side.get();
}

void with_thread_limit(std::optional<unsigned> /*threads*/, const std::function<void()>& job) {
  job();
}

}  // namespace whittle::internal
