// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <CGAL/IO/Color.h>

#include <array>
#include <cmath>
#include <limits>
#include <type_traits>

namespace whittle::internal {

/// Converts the value type of a property map to and from `width` doubles. This is the case of
/// CGAL's points and vectors.
template <class T, class = void>
struct Value_traits {
  static constexpr std::size_t width = T::Ambient_dimension::value;
  using Number = typename T::R::FT;

  static void get(const T& value, double* numbers) {
    for (std::size_t j = 0; j < width; ++j)
      numbers[j] = CGAL::to_double(value[static_cast<int>(j)]);
  }
  static T make(const double* n) {
    if constexpr (width == 2) {
      return T(static_cast<Number>(n[0]), static_cast<Number>(n[1]));
    } else {
      return T(static_cast<Number>(n[0]), static_cast<Number>(n[1]), static_cast<Number>(n[2]));
    }
  }
};

template <class T>
struct Value_traits<T, std::enable_if_t<std::is_arithmetic_v<T>>> {
  static constexpr std::size_t width = 1;

  static void get(T value, double* numbers) { numbers[0] = static_cast<double>(value); }
  static T make(const double* numbers) {
    // A fitted value may overshoot the type's range.
    using Limits = std::numeric_limits<T>;
    if (numbers[0] >= static_cast<double>(Limits::max())) return Limits::max();
    if (numbers[0] <= static_cast<double>(Limits::lowest())) return Limits::lowest();
    return static_cast<T>(std::is_integral_v<T> ? std::round(numbers[0]) : numbers[0]);
  }
};

template <class T, std::size_t N>
struct Value_traits<std::array<T, N>> {
  static constexpr std::size_t width = N;

  static void get(const std::array<T, N>& value, double* numbers) {
    for (std::size_t j = 0; j < N; ++j) Value_traits<T>::get(value[j], numbers + j);
  }
  static std::array<T, N> make(const double* numbers) {
    std::array<T, N> value{};
    for (std::size_t j = 0; j < N; ++j) value[j] = Value_traits<T>::make(numbers + j);
    return value;
  }
};

template <>
struct Value_traits<CGAL::IO::Color> {
  static constexpr std::size_t width = 4;

  static void get(const CGAL::IO::Color& color, double* numbers) {
    for (std::size_t j = 0; j < 4; ++j) numbers[j] = color[j] / 255.0;
  }
  static CGAL::IO::Color make(const double* numbers) {
    const auto byte = [&](std::size_t j) {
      const double scaled = 255 * numbers[j];
      return Value_traits<unsigned char>::make(&scaled);
    };
    return {byte(0), byte(1), byte(2), byte(3)};
  }
};

}  // namespace whittle::internal
