// SPDX-License-Identifier: GPL-3.0-or-later
#include "support/progress.h"

#include <algorithm>
#include <utility>

namespace whittle::internal {
namespace {

struct Job_progress {
  const Progress_callback& callback;
  double share = 0;
};

struct Cancellation {};

thread_local Job_progress* current_job = nullptr;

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
  } catch (const Cancellation&) {
    return false;
  }
  return true;
}

void checkpoint(double share) {
  if (current_job == nullptr || !current_job->callback) return;
  // Only the pipeline says that all is done.
  current_job->share = std::clamp(share, current_job->share, 0.99);
  if (!current_job->callback(current_job->share)) throw Cancellation();
}

void checkpoint_closer(double share_of_rest) {
  if (current_job != nullptr)
    checkpoint(current_job->share + share_of_rest * (1 - current_job->share));
}

}  // namespace whittle::internal
