// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>
#include <cstring>
#include <limits>

#include "whittle/indexed_mesh.h"

namespace whittle::internal {

/// Calls `visit` with a zero of the C++ type that `type` names.
template <class Visit>
auto with_type(Scalar_type type, const Visit& visit) {
  switch (type) {
    case Scalar_type::int8:
      return visit(std::int8_t{});
    case Scalar_type::uint8:
      return visit(std::uint8_t{});
    case Scalar_type::int16:
      return visit(std::int16_t{});
    case Scalar_type::uint16:
      return visit(std::uint16_t{});
    case Scalar_type::int32:
      return visit(std::int32_t{});
    case Scalar_type::uint32:
      return visit(std::uint32_t{});
    case Scalar_type::float32:
      return visit(float{});
    default:
      return visit(double{});
  }
}

inline bool is_integer(Scalar_type type) {
  return type != Scalar_type::float32 && type != Scalar_type::float64;
}

inline std::size_t size_of(Scalar_type type) {
  return with_type(type, [](auto zero) { return sizeof zero; });
}

inline double largest_value(Scalar_type type) {
  return with_type(type, [](auto zero) {
    return static_cast<double>(std::numeric_limits<decltype(zero)>::max());
  });
}

/// The number at `bytes`, which are in the machine's order unless `swapped`.
inline double load_scalar(const char* bytes, Scalar_type type, bool swapped = false) {
  return with_type(type, [&](auto value) {
    std::array<char, sizeof value> raw{};
    std::memcpy(raw.data(), bytes, sizeof value);
    for (std::size_t i = 0; swapped && i < sizeof value; ++i) raw[i] = bytes[sizeof value - 1 - i];
    std::memcpy(&value, raw.data(), sizeof value);
    return static_cast<double>(value);
  });
}

/// Calls `store` with the value of `type` that is nearest to `value`.
template <class Store>
void store_scalar(double value, Scalar_type type, const Store& store) {
  with_type(type, [&](auto zero) {
    using T = decltype(zero);
    const double low = std::numeric_limits<T>::lowest();
    const double high = std::numeric_limits<T>::max();
    const double rounded =
        std::numeric_limits<T>::is_integer ? value + (value < 0 ? -0.5 : 0.5) : value;
    store(static_cast<T>(rounded < low ? low : rounded > high ? high : rounded));
  });
}

/// Rows of `width` values, stored as `type`, one every `stride` bytes.
inline std::string pack_rows(const std::vector<double>& values, std::size_t width, Scalar_type type,
                             std::size_t stride) {
  std::string bytes(values.size() / width * stride, '\0');
  for (std::size_t i = 0; i < values.size(); ++i) {
    store_scalar(values[i], type, [&](auto stored) {
      std::memcpy(&bytes[i / width * stride + i % width * sizeof stored], &stored, sizeof stored);
    });
  }
  return bytes;
}

}  // namespace whittle::internal
