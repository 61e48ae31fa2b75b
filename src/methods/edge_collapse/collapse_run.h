// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <functional>

#include "methods/method.h"

// The driver that the methods of edge collapse share.
namespace whittle::internal {

Outcome reduce_by_collapse(const Task& task);
void check_collapse(const Simplify_options& options);
/// The settings of Garland and Heckbert.
void sum_quadrics(Simplify_options& options);

/// A run without pair contraction, CAD faces or a hull, whatever the options say.
Outcome collapse_edges(const Task& task);

/// Remeshes a compact mesh for the options' least angle and longest edge, if they have either.
void remesh_if_asked(Collapser& collapser, const Task& task, const Reduction& mesh);

/// Whether `collapse_through` can take these options.
bool can_collapse_through(const Simplify_options& options);

/// Collapses past each of `targets`, which descend. At each it fills in the outputs, and calls
/// `reached`. Returns false if it was cancelled.
bool collapse_through(const Task& task, const std::vector<std::size_t>& targets,
                      const std::function<void(const Outcome&)>& reached);

/// Runs one mesh to its own target, by whichever scheduler the options name, and compacts it.
Collapse_outcome collapse_alone(Collapser& collapser, double model_size, std::size_t target,
                                const Simplify_options& options, const Progress_callback& progress);

}  // namespace whittle::internal
