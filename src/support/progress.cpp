// SPDX-License-Identifier: GPL-3.0-or-later
#include "support/progress.h"

#include <algorithm>
#include <utility>

#include "support/parallel.h"

namespace whittle::internal {
namespace {

struct Job_progress {
  const Progress_callback& callback;
  double share = 0;
};

struct Cancellation {
  const Job_progress* job;
};

thread_local Job_progress* current_job = nullptr;

void report(Job_progress* job, double share) {
  if (job == nullptr || !job->callback) return;
  // Only the pipeline says that all is done.
  job->share = std::clamp(share, job->share, 0.99);
  if (!job->callback(job->share)) throw Cancellation{job};
}

}  // namespace

bool with_checkpoints(const Progress_callback& progress, const std::function<void()>& job) {
  struct Scope {
    Job_progress* outer;
    ~Scope() { current_job = outer; }
  };
  Job_progress own{progress};
  const Scope scope{std::exchange(current_job, &own)};
  try {
    job();
  } catch (const Cancellation& cancellation) {
    if (cancellation.job != &own) throw;
    return false;
  }
  return true;
}

void checkpoint(double share) { report(current_job, share); }

Progress_callback as_checkpoints(double share_of_rest) {
  if (current_job == nullptr) return {};
  return [job = current_job, share_of_rest, from = current_job->share](double share) {
    report(job, from + share * share_of_rest * (1 - from));
    return true;
  };
}

void for_each_chunk_with_checkpoints(std::size_t count, std::size_t chunk_size,
                                     double share_of_rest,
                                     const std::function<void(std::size_t, std::size_t)>& body) {
  const Progress_callback progress = as_checkpoints(share_of_rest);
  const std::size_t batch = 128 * chunk_size;
  for (std::size_t first = 0; first < count; first += batch) {
    const std::size_t size = std::min(batch, count - first);
    for_each_chunk(size, chunk_size,
                   [&](std::size_t begin, std::size_t end) { body(first + begin, first + end); });
    if (progress) progress(static_cast<double>(first + size) / static_cast<double>(count));
  }
}

void checkpoint_closer(double share_of_rest) {
  if (current_job != nullptr)
    checkpoint(current_job->share + share_of_rest * (1 - current_job->share));
}

}  // namespace whittle::internal
