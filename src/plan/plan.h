// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "options/request.h"
#include "plan/stages.h"
#include "scene/must_keep.h"

namespace whittle::internal {

/// A limit on the faces of the result. With both, the lower one holds.
struct Target {
  std::optional<std::size_t> faces;
  std::optional<double> ratio;

  std::optional<std::size_t> count(std::size_t faces_in) const;
};

/// A run as a value: what it must keep, and its stages, in the order of these members. Nothing that
/// takes a plan sees the user's options.
struct Plan {
  Target target;
  Must_keep keep;
  std::optional<unsigned> threads;
  /// In bytes, if the user has set a cap.
  std::optional<std::uint64_t> memory;

  std::vector<stage::On_input> input_stages;
  stage::Repair repair;
  std::optional<stage::Around_method> around_method;
  /// Unset if the input needs no reducing.
  std::optional<stage::Method> method;
  std::vector<stage::Refinement> refinements;
  std::vector<stage::On_output> output_stages;
  /// Whether it runs on an input that has few enough faces already, as remeshing does.
  bool changes_any_input = false;

  template <class Visit>
  void for_each_stage(const Visit& visit) const {
    for (const auto& own : input_stages) std::visit(visit, own);
    visit(repair);
    if (around_method) std::visit(visit, *around_method);
    if (method) std::visit(visit, *method);
    for (const auto& own : refinements) std::visit(visit, own);
    for (const auto& own : output_stages) std::visit(visit, own);
  }

  /// Null if it has no such stage.
  template <class Stage>
  const Stage* find() const {
    const Stage* found = nullptr;
    for_each_stage([&found](const auto& own) {
      if constexpr (std::is_same_v<decltype(own), const Stage&>) found = &own;
    });
    return found;
  }

  /// Whether an input of so many faces meets the target as it is.
  bool leaves(std::size_t faces) const {
    return !method || (target.count(faces) >= faces && !changes_any_input);
  }
  /// Whether it is edge collapse on Whittle's own scheduler.
  bool collapses_in_parallel() const;
};

/// What a plan depends on besides the options.
struct Input_facts {
  /// Unset if the run must go ahead whatever its target, as one that is recorded must.
  std::optional<std::size_t> faces = std::nullopt;
  /// Whether its triangles only approximate an exact part, and so are no hull of it.
  bool approximates = false;
};

/// \pre The request has passed `check_request`.
Plan plan_for(const Request& request, const Input_facts& facts = {});

/// The same for the tiles of a run out of core. They only collapse, since the last run fits the
/// whole mesh, and they join only equal positions, so that their neighbours still meet them.
Plan plan_of_tiles(Plan plan);

/// The plan in plain words, with all of its settings: a sentence for the target, one for what is
/// kept, and one for each stage.
std::vector<std::string> explain(const Plan& plan);

}  // namespace whittle::internal
