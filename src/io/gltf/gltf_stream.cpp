// SPDX-License-Identifier: GPL-3.0-or-later
#include "io/gltf/gltf_stream.h"

#include <numeric>

#include "io/gltf/gltf_names.h"
#include "io/scalar_types.h"

namespace whittle::internal {
namespace {

// As gltfpack has them by default.
constexpr int texcoord_bits = 12;
constexpr int direction_bits = 8;

int exponent_for(double extent, int bits) {
  return extent > 0 ? std::clamp(std::ilogb(extent * 1.9) - bits, -100, 100) : 0;
}

void snap(Gltf_stream& stream, int exponent) {
  const double limit = std::ldexp(0x7ffff0, exponent);
  if (std::any_of(stream.values.begin(), stream.values.end(),
                  [&](double x) { return std::abs(x) > limit; }))
    return;
  for (double& x : stream.values)
    x = std::ldexp(std::round(std::ldexp(x, -exponent)), exponent) + 0.0;
  stream.exponent = exponent;
}

/// A stream with values far outside the type stays as it is.
void store_as(Gltf_stream& stream, Scalar_type type, bool normalized) {
  const double most = largest_value(type);
  const double least = type == Scalar_type::int8 || type == Scalar_type::int16 ? -most : 0;
  const double scale =
      (normalized ? most : 1) / (stream.normalized ? largest_value(stream.type) : 1);
  const auto [low, high] = std::minmax_element(stream.values.begin(), stream.values.end());
  const double slack = stream.is("TEXCOORD") ? 1e-3 * *high * scale : 0.5;
  if (*low * scale < least - slack || *high * scale > most + slack) return;
  for (double& x : stream.values) x = std::clamp(std::round(scale * x), least, most) + 0.0;
  stream.type = type;
  stream.normalized = normalized;
  for (std::size_t i = 0; stream.is("WEIGHTS") && i < stream.values.size(); i += stream.width) {
    double* row = &stream.values[i];
    *std::max_element(row, row + stream.width) +=
        most - std::accumulate(row, row + stream.width, 0.0);
  }
}

/// Not so where a vertex has several sets of them.
bool sums_to_one(const Gltf_stream& weights) {
  for (auto row = weights.values.begin(); row != weights.values.end();
       row += static_cast<std::ptrdiff_t>(weights.width)) {
    if (std::abs(std::accumulate(row, row + static_cast<std::ptrdiff_t>(weights.width), 0.0) - 1) >
        1e-5)
      return false;
  }
  return true;
}

}  // namespace

void quantise(Gltf_stream& stream, const Json& stored, const Quantisation& quantisation) {
  const bool is_direction = stream.is("NORMAL") || stream.is("TANGENT");
  const bool places = stream.is("POSITION") || stream.is("WEIGHTS");
  const bool is_position = stream.is("POSITION") && !stream.target;
  if (stream.values.empty() || (places && !is_position && quantisation.is_exact) ||
      (stream.is("WEIGHTS") && !sums_to_one(stream)) ||
      (quantisation.is_certified && stream.is("COLOR")) ||
      (quantisation.is_certified && stream.is("TEXCOORD") && !quantisation.texcoord_exponent))
    return;
  if (stream.is("COLOR") && !stream.target && quantisation.to_bytes)
    return store_as(stream, Scalar_type::uint8, true);
  if (stream.type != Scalar_type::float32 || !(places || is_direction || stream.is("TEXCOORD")))
    return;

  const Json& code = member(stored, "componentType");
  const Scalar_type type = component_type_of(code.is_number_integer() ? code.get<int>() : 0)
                               .value_or(Scalar_type::float32);
  const bool keeps_type = is_position ? quantisation.has_integer_positions
                                      : !(quantisation.is_certified && stream.is("TEXCOORD"));
  if (size_of(type) < 4 && keeps_type) store_as(stream, type, member(stored, "normalized") == true);
  if (stream.type != Scalar_type::float32 || !quantisation.of_floats) return;

  if (stream.is("POSITION")) {
    if (quantisation.position_exponent) snap(stream, *quantisation.position_exponent);
  } else if (stream.is("WEIGHTS")) {
    store_as(stream, Scalar_type::uint8, true);
  } else if (stream.is("TEXCOORD")) {
    const auto [low, high] = std::minmax_element(stream.values.begin(), stream.values.end());
    // A small range may be that of a texture transform, which scales the error up.
    snap(stream, std::min({-texcoord_bits, exponent_for(4 * (*high - *low), texcoord_bits),
                           quantisation.texcoord_exponent.value_or(0)}));
  } else if (stream.target) {
    snap(stream, -direction_bits);
  } else if (quantisation.to_bytes) {
    store_as(stream, Scalar_type::int8, true);
  }
}

}  // namespace whittle::internal
