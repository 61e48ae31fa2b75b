// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "methods/task.h"
#include "scene/error_budget.h"

namespace whittle::internal {

/// Writes a report's certified error and its certificate, with a warning for each thing that they
/// leave out.
class Certifier {
 public:
  /// `scene` is null for a face graph.
  Certifier(const Scene_data* scene, const Plan& plan, const Error_budget& budget);

  /// For an input that is only repaired and rounded, which has moved it this far in all.
  void certify(double moved, Report& report) const;
  /// Does nothing unless every mesh has a bound.
  void certify(const Task& task, Report& report) const;

 private:
  void write(double error, Certificate certificate, Report& report) const;
  void add_attribute_errors(const Task& task, const Reduction& mesh, Certificate& to) const;

  Certificate basis_;
  std::vector<std::string> caveats_;
  double earlier_error_;
  bool grows_ = false;
};

}  // namespace whittle::internal
