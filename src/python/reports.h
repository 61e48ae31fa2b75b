// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <pybind11/pybind11.h>

#include "whittle/defeature.h"
#include "whittle/measure.h"

// Each gives the fields of the class of the same name in `whittle._results`.
namespace whittle::python {

pybind11::dict fields_of(const Report& report);
pybind11::dict fields_of(const Feature& feature);
pybind11::dict fields_of(const Comparison& comparison);

}  // namespace whittle::python
