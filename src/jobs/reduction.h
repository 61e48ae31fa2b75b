// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <vector>

#include "certify/tolerances.h"
#include "geometry/vec3.h"
#include "whittle/internal/wedge_mesh.h"
#include "whittle/options.h"
#include "whittle/report.h"

namespace whittle::internal {

/// One of the meshes that share a face budget, in a frame that has world space's proportions.
struct Reduction {
  const Wedge_mesh* input;
  /// The longest side of the whole model, in this mesh's units.
  double model_size;
  /// How often the mesh is drawn.
  std::size_t copies;
  Reduced_mesh output = {};
  /// The distance between input and output that is proved, if any is.
  std::optional<double> bound = std::nullopt;
};

/// What a method is asked for.
struct Goal {
  /// Unset if the method runs on parameters of its own.
  std::optional<std::size_t> faces;
  /// Around the whole model, in world space.
  Box box;
  /// How far welding and rounding have moved the input already, in world units.
  double used_error = 0;

  /// What turns a mesh's units into the world's.
  double scale_of(const Reduction& mesh) const {
    return box.longest_side() > 0 ? box.longest_side() / mesh.model_size : 1;
  }
  /// `length`, in the mesh's own units.
  Length local(const Length& length, const Reduction& mesh) const {
    return Length::units(length.in_units(box.diagonal()) / scale_of(mesh));
  }
  /// What is left of `options.error` for the mesh.
  Tolerances tolerances(const Simplify_options& options, const Reduction& mesh) const {
    return tolerances_for(*mesh.input, local(*options.error, mesh).in_units(1),
                          options.error_attribute, 1 / scale_of(mesh), used_error / scale_of(mesh));
  }
};

inline bool avoids_crossings(const Simplify_options& options) {
  return options.intersection_free.value_or(options.effort == Effort::best);
}

/// The face count that the options ask for, if any.
std::optional<std::size_t> target_faces(const Simplify_options& options, std::size_t faces_in);

/// Runs the method that the options name. Fills in the outputs, unless it is cancelled, and the
/// report's `faces_out`, `stop_reason`, errors and warnings.
void reduce(std::vector<Reduction>& meshes, const Goal& goal, const Simplify_options& options,
            Report& report);

/// The part of `reduce` that comes after the method has filled in the outputs.
void complete_report(const std::vector<Reduction>& meshes, const Goal& goal,
                     const Simplify_options& options, Report& report);

}  // namespace whittle::internal
