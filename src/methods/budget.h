// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "methods/task.h"

namespace whittle::internal {

/// For a method that takes one mesh at a time: the faces that each gets, when a fast collapse
/// spends the goal's by error. Without a count, none is set.
std::vector<std::optional<std::size_t>> share_budget(const Task& task);

/// One mesh of a task, with its share of the budget.
struct Single_task {
  Reduction& mesh;
  std::optional<std::size_t> faces;
};

/// Runs `reduce` on one mesh after another, and logs that as the stage `name`.
void reduce_each(const Task& task, const char* name,
                 const std::function<Reduced_mesh(const Single_task&)>& reduce);

}  // namespace whittle::internal
