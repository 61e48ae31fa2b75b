// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <variant>

#include "collapse/rules.h"
#include "mesh/size_field.h"
#include "whittle/texture.h"

// The stages of a run, each with its own settings. The functions that carry them out are named
// `run_stage`, and stand with their subjects.
namespace whittle::internal::stage {

// Those that change the scene before it is prepared.

struct Fill_textures {};
struct Drop_parts {
  Length size;
};
/// Takes away what a bake replaces, so that no seam holds the collapses back.
struct Strip_looks {};
struct Drop_hidden {
  /// Otherwise only whole parts go.
  bool takes_faces;
};

/// Welds and mends the input, and marks on it what must be kept. Every plan has it.
struct Repair {
  std::optional<Length> weld;
};

// Those that give the method other meshes than the input's, and may do so more than once.

struct Recognise {
  /// Whether a bore that no even prism replaces keeps its sides.
  bool holds_bores;
};
struct Merge_pairs {
  Length distance;
};
/// Prunes small parts or wraps the model, whichever looks better.
struct Free_topology {
  /// Of the fit to views, after a trial and at the end.
  int trial_fit_rounds;
  int last_fit_rounds;
};

// The methods.

struct Collapse {
  enum class Scheduler { parallel, cgal, energy };
  /// Where a collapse also costs the corners that it cuts off.
  enum class Corners { nowhere, on_cad_like_meshes, everywhere };

  Collapse_rules rules;
  Scheduler scheduler = Scheduler::parallel;
  Effort effort = Effort::balanced;
  Corners corners = Corners::nowhere;
  /// Whether it stops above a count that only collapses of a huge error would reach.
  bool limits_error_growth = false;
  /// What it may use of each, which leaves the rest to remeshing.
  double share_of_error = 1;
  double share_of_count = 1;
};
struct Spbm {
  Patch_options patches;
};
struct Cluster_faces {
  Patch_options patches;
  Cluster_weights weights;
};
struct Greedy_cuts {};
struct Decimate {
  /// In degrees.
  double feature_angle;
  bool plain;
};
struct Cluster_vertices {
  std::optional<Length> cell_size;
  Representative representative;
};

// Those that improve the result of edge collapse, under the same guards.

struct Fit {};
/// Moves faces to where they help most, at the same count.
struct Optimise {};
/// Makes room under the bound by flips and fits, and collapses again.
struct Refit {};
struct Remesh {
  /// In degrees.
  std::optional<double> min_angle;
  std::optional<Length> max_edge;
  Local_sizes sizes = {};
};

// Those that work on the restored scene.

struct Bake {
  Bake_options options;
};
struct Map {};

using On_input = std::variant<Fill_textures, Drop_parts, Strip_looks, Drop_hidden>;
using Around_method = std::variant<Recognise, Merge_pairs, Free_topology>;
using Method = std::variant<Collapse, Spbm, Cluster_faces, Greedy_cuts, Decimate, Cluster_vertices>;
using Refinement = std::variant<Fit, Optimise, Refit, Remesh>;
using On_output = std::variant<Bake, Map>;

}  // namespace whittle::internal::stage
