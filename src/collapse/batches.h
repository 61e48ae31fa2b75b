// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <deque>

#include "collapse/workspace.h"
#include "support/parallel.h"

namespace whittle::internal {

/// Runs steps that the guards take long over, and must take in order. A batch of them is planned in
/// parallel on the mesh as it is, and then committed one by one. The batches do not depend on the
/// threads, so neither does the result.
class Batches {
 public:
  enum class Admission { now, later, never };

  /// `admit(step, batch)` says when a step is taken, and never "later" for an empty batch.
  /// `plan(step, work)` only reads the mesh. `commit(step, work)` returns false if an earlier step
  /// of the batch has outdated the plan, which is then made again.
  template <class Step, class Admit, class Plan, class Commit>
  void run(std::deque<Step> queue, std::size_t vertices, const Admit& admit, const Plan& plan,
           const Commit& commit) {
    const std::size_t size = std::clamp(vertices / vertices_per_step, least_steps, most_steps);
    if (work_.size() < size) work_.resize(size);
    std::vector<Step> batch;
    std::vector<Step> waiting;
    while (!queue.empty()) {
      batch.clear();
      waiting.clear();
      for (; !queue.empty() && batch.size() < size && waiting.size() < size; queue.pop_front()) {
        const Admission admission = admit(queue.front(), batch);
        if (admission != Admission::never)
          (admission == Admission::now ? batch : waiting).push_back(queue.front());
      }
      parallel_for(batch.size(), 1, [&](std::size_t i) { plan(batch[i], work_[i]); });
      for (std::size_t i = 0; i < batch.size(); ++i) {
        if (!commit(batch[i], work_[i])) waiting.push_back(batch[i]);
      }
      queue.insert(queue.begin(), waiting.begin(), waiting.end());
    }
  }

 private:
  /// Steps then seldom lie so near each other that one is planned in vain.
  static constexpr std::size_t vertices_per_step = 64;
  static constexpr std::size_t least_steps = 8;
  static constexpr std::size_t most_steps = 128;

  std::vector<Workspace> work_;
};

}  // namespace whittle::internal
