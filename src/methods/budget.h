// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "methods/method.h"

namespace whittle::internal {

/// For a method that takes one mesh at a time: the faces that each gets, when a fast collapse
/// spends the goal's by error. Without a count, none is set.
std::vector<std::optional<std::size_t>> share_budget(const Task& task);

/// One mesh of a task, with its share of the budget and of the progress.
struct Single_task {
  Reduction& mesh;
  std::optional<std::size_t> faces;
  Progress_callback progress;
};

/// Runs `reduce`, which returns nothing if it is cancelled, on one mesh after another.
Outcome reduce_each(const Task& task,
                    const std::function<std::optional<Reduced_mesh>(const Single_task&)>& reduce);

}  // namespace whittle::internal
