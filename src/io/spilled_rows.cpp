// SPDX-License-Identifier: GPL-3.0-or-later
#include "io/spilled_rows.h"

#include <algorithm>
#include <cassert>

#include "io/leftovers.h"

namespace whittle::internal {

Spilled_rows::Spilled_rows(const std::filesystem::path& folder, std::size_t width)
    : width_(width), writer_(temporary_name(folder)) {}

void Spilled_rows::append(const std::vector<double>& values) {
  assert(values.size() % width_ == 0 && !reader_);
  writer_.put_all(values);
}

std::vector<double> Spilled_rows::gather(const std::vector<Index>& rows) {
  assert(std::is_sorted(rows.begin(), rows.end()));
  if (!reader_) {
    writer_.commit();
    reader_.emplace(writer_.path());
    // The open file lasts as long as this does.
    std::filesystem::remove(writer_.path());
  }
  // Reading past a short gap is quicker than a call of its own.
  constexpr Index longest_gap = 64;
  constexpr Index longest_run = 16384;
  std::vector<double> values;
  values.reserve(rows.size() * width_);
  for (std::size_t begin = 0, end = 0; begin < rows.size(); begin = end) {
    for (end = begin + 1; end < rows.size() && rows[end] - rows[end - 1] <= longest_gap &&
                          rows[end] - rows[begin] < longest_run;)
      ++end;
    const std::vector<double> run = reader_->get_all<double>(
        rows[begin] * width_ * sizeof(double), (rows[end - 1] - rows[begin] + 1) * width_);
    for (std::size_t i = begin; i < end; ++i) {
      const double* row = &run[(rows[i] - rows[begin]) * width_];
      values.insert(values.end(), row, row + width_);
    }
  }
  return values;
}

std::vector<double> as_numbers(const std::vector<Position>& positions) {
  std::vector<double> numbers;
  for (const Position& p : positions) numbers.insert(numbers.end(), p.begin(), p.end());
  return numbers;
}

std::vector<Position> as_positions(const std::vector<double>& numbers) {
  std::vector<Position> positions(numbers.size() / 3);
  for (std::size_t i = 0; i < numbers.size(); ++i) positions[i / 3][i % 3] = numbers[i];
  return positions;
}

}  // namespace whittle::internal
