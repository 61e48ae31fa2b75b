// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "methods/method.h"

namespace whittle::internal {

const Driver& driver_of(Method method);

/// Throws `Option_error` for a value out of range, or an option that the method cannot honour. It
/// does not ask for a target.
void check_method(const Simplify_options& options);

/// The same for what is only known with the meshes: the weights of single attributes.
void check_meshes(const std::vector<Reduction>& meshes, Method method);

/// Whether the options say how far to go.
bool has_goal(const Simplify_options& options);

/// Whether the result of a manifold is one.
bool keeps_manifolds(const Simplify_options& options);

/// Whether the run is edge collapse on the parallel scheduler.
bool runs_in_parallel(const Simplify_options& options);

/// The rules of the method's collapses. A method that makes none has the default ones.
Collapse_rules collapse_rules(const Simplify_options& options);

/// The options, with all that `plain` stands for, and the error that remeshing has by default.
Simplify_options with_implied_settings(Simplify_options options);
/// The face count that the options ask for, if any.
std::optional<std::size_t> target_faces(const Simplify_options& options, std::size_t faces_in);

}  // namespace whittle::internal
