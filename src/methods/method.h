// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <string>

#include "collapse/collapser.h"
#include "scene/reduction.h"

namespace whittle::internal {

/// What a method is handed. It fills in the meshes' outputs, and their bounds if it proves any.
struct Task {
  std::vector<Reduction>& meshes;
  Goal goal;
  /// They have passed the method's check.
  const Simplify_options& options;
  /// Whether texture charts are kept from overlapping while the target allows.
  bool keeps_charts_apart = true;
};

/// What a method says of its run.
struct Outcome {
  bool cancelled = false;
  /// As `Report::estimated_error`.
  double estimated_error = 0;
  std::vector<std::string> warnings = {};
  /// Why it can go no lower, if not because every further step would be invalid.
  std::string obstacle = {};
  /// Whether a guard kept texture charts from overlapping to the end.
  bool kept_charts_apart = false;
  /// Set where the topology is free: see `Appearance`.
  double visible_error = infinity;
};

/// What sets one method of edge collapse apart from the others.
struct Collapse_method {
  Attribute_metric attributes;
  /// Its own scheduler, which takes an untouched mesh and compacts it. Null leaves that to
  /// `Engine`.
  Collapse_outcome (*schedule)(Collapser& collapser, std::size_t target,
                               const Progress_callback& progress) = nullptr;
};

/// All that a method's folder offers.
struct Driver {
  Outcome (*run)(const Task& task);
  /// Throws `Option_error` for a value of its own options, or a mix of them, that it cannot use.
  void (*check)(const Simplify_options& options) = nullptr;
  /// Whether its own options say how far to go, in place of a count or an error.
  bool (*has_own_goal)(const Simplify_options& options) = nullptr;
  /// Set if it is a method of edge collapse.
  std::optional<Collapse_method> collapse = std::nullopt;
  /// Sets the options in which its default differs from its paper.
  void (*make_plain)(Simplify_options& options) = nullptr;
};

/// Whether that is promised for any input. With an error, it is also the default for a clean one.
inline bool is_intersection_free(const Simplify_options& options) {
  return options.intersection_free.value_or(options.effort == Effort::best || options.cad ||
                                            options.enclose);
}

inline bool asks_for_remeshing(const Simplify_options& options) {
  return options.min_angle || options.max_edge;
}

/// Whether it asks for more than fewer faces.
inline bool is_for_engineering(const Simplify_options& options) {
  return options.cad || options.enclose || asks_for_remeshing(options);
}

/// Whether a promise would not survive the quantisation of a compressed file.
inline bool needs_exact_positions(const Simplify_options& options) {
  return options.error || is_intersection_free(options) || is_for_engineering(options) ||
         options.lock_border || !options.locked_vertices.empty() ||
         !options.constrained_edges.empty() || options.region || options.maps;
}

inline bool removes_parts(const Simplify_options& options) {
  return options.topology == Topology::free || options.drop_hidden;
}

/// Whether the pipeline has found it to have large exact planes, and it has no texture.
inline bool looks_like_cad(const Wedge_mesh& mesh) {
  return mesh.planes.size() >= 2 &&
         find_attribute(mesh.attributes, Attribute_kind::texcoord) == nullptr;
}

inline bool asks_for_fit(const Simplify_options& options) {
  return options.fit.value_or(options.effort != Effort::fast && options.policy == nullptr);
}

}  // namespace whittle::internal
