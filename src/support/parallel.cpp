// SPDX-License-Identifier: GPL-3.0-or-later
#include "support/parallel.h"

#include <tbb/info.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>
#include <tbb/task_group.h>

#include <algorithm>
#include <cassert>

namespace whittle::internal {

void for_each_chunk(std::size_t count, std::size_t chunk_size,
                    const std::function<void(std::size_t, std::size_t)>& body) {
  assert(chunk_size > 0);
  if (count == 0) return;
  if (count <= chunk_size) {
    body(0, count);
    return;
  }
  // Or a failure in an outer loop, or in a caller's own, would cut this one short without a word.
  tbb::task_group_context context(tbb::task_group_context::isolated);
  tbb::parallel_for(
      std::size_t{0}, (count + chunk_size - 1) / chunk_size,
      [&](std::size_t chunk) {
        body(chunk * chunk_size, std::min(count, (chunk + 1) * chunk_size));
      },
      context);
}

void run_alongside(const std::function<void()>& job, const std::function<void()>& side_job) {
  tbb::task_group_context context(tbb::task_group_context::isolated);
  tbb::task_group group(context);
  group.run(side_job);
  group.run_and_wait(job);
}

void with_thread_limit(std::optional<unsigned> threads, const std::function<void()>& job) {
  if (!threads) {
    job();
    return;
  }
  const auto cores = static_cast<unsigned>(tbb::info::default_concurrency());
  tbb::task_arena(static_cast<int>(std::min(*threads, cores))).execute(job);
}

}  // namespace whittle::internal
