// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <optional>

#include "io/output_files.h"
#include "io/random_access_file.h"
#include "whittle/indexed_mesh.h"

namespace whittle::internal {

/// A table of numbers in a scratch file, which is first written and then looked up. It serves a
/// file's vertices, which any of its faces may refer to.
class Spilled_rows {
 public:
  Spilled_rows(const std::filesystem::path& folder, std::size_t width);

  /// \pre It is whole rows, and none has been looked up.
  void append(const std::vector<double>& values);
  /// \pre The rows ascend.
  std::vector<double> gather(const std::vector<Index>& rows);

 private:
  std::size_t width_;
  Output_file writer_;
  std::optional<Random_access_file> reader_;
};

std::vector<double> as_numbers(const std::vector<Position>& positions);
std::vector<Position> as_positions(const std::vector<double>& numbers);

}  // namespace whittle::internal
