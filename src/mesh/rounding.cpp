// SPDX-License-Identifier: GPL-3.0-or-later
#include "mesh/rounding.h"

#include "geometry/vec3.h"

namespace whittle::internal {

double coordinate_rounding(const std::vector<Position>& positions) {
  Box box;
  for (const Position& p : positions) box.add(p);
  double largest = 0;
  for (std::size_t d = 0; d < 3 && !box.empty(); ++d)
    largest = std::max({largest, -box.low[d], box.high[d]});
  if (largest == 0) return 0;
  const auto all = [&](const auto& holds) {
    return std::all_of(positions.begin(), positions.end(), holds);
  };
  const double decade = std::pow(10, std::floor(std::log10(largest)));
  const auto has_step = [&](double step) {
    // Decimals can still be told after they were rounded to float, if their step is wide enough.
    const double slack = std::max(1e-3 * step, step > 0x1p-20 * largest ? 0x1p-24 * largest : 0);
    // Where digits are counted from the first that is not zero, the next decade down has one more
    // decimal.
    const auto fits = [&](double x) {
      return std::abs(x) < decade / 10 ||
             std::abs(std::remainder(x, std::abs(x) < decade ? step / 10 : step)) <= slack;
    };
    return all([&](const Position& p) { return std::all_of(p.begin(), p.end(), fits); });
  };
  double step = 1e-13 * largest;
  if (all([](const Position& p) { return rounded_to_float(p) == p; })) step = float_step * largest;
  for (int digits = 5; digits <= 10; ++digits) {
    const double decimal = decade * std::pow(10, -digits);
    if (decimal > step && has_step(decimal)) step = decimal;
  }
  // Text with eight or nine digits is nearly always a float, printed in full.
  if (step > 1e-9 * largest) step = std::max(step, float_step * largest);
  return std::min(step, 1e-5 * box.diagonal());
}

}  // namespace whittle::internal
