// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <pybind11/pybind11.h>

#include <memory>

#include "whittle/maps.h"

// Arrays cross by Python's buffer protocol, so one build serves every version of NumPy.
namespace whittle::python {

namespace py = pybind11;

/// Rows of numbers that Python can view without a copy.
struct Table {
  std::shared_ptr<void> owner;
  void* data;
  std::string format;
  py::ssize_t item_size;
  py::ssize_t rows;
  py::ssize_t width;

  py::buffer_info buffer() const;
};

/// `what` names a row in an error.
/// \pre `array` is C-contiguous, of 32-bit or 64-bit integers.
template <class Row>
std::vector<Row> index_rows(const py::buffer& array, const char* what);

/// From a `whittle._arrays.RawMesh`.
Indexed_mesh mesh_from(const py::handle& raw);
/// The same fields, and then the type of the positions.
py::tuple raw_mesh(Indexed_mesh mesh);

/// The faces, their corners and the weights.
py::tuple raw_map(const Surface_map& map);

}  // namespace whittle::python
