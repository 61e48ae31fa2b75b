// SPDX-License-Identifier: GPL-3.0-or-later
#include "mesh/validate.h"

#include <fmt/format.h>

#include <cmath>

#include "geometry/vec3.h"
#include "support/parallel.h"
#include "whittle/error.h"

namespace whittle::internal {
namespace {

bool has_valid_width(const Attribute& attribute) {
  switch (attribute.kind) {
    case Attribute_kind::color:
      return attribute.width == 3 || attribute.width == 4;
    case Attribute_kind::normal:
      return attribute.width == 3;
    case Attribute_kind::texcoord:
      return attribute.width == 2;
    case Attribute_kind::tangent:
      return attribute.width == 4;
    default:
      return attribute.width > 0;
  }
}

}  // namespace

void validate_positions(const std::vector<Position>& positions) {
  const auto is_fit = [](double x) { return std::abs(x) <= max_magnitude; };
  const std::size_t v = parallel_find(positions.size(), [&](std::size_t i) {
    return !std::all_of(positions[i].begin(), positions[i].end(), is_fit);
  });
  if (v < positions.size()) {
    for (const double x : positions[v]) {
      if (!is_fit(x))
        throw Input_error(
            fmt::format("vertex {}: the coordinate {} is not a finite number within 1e30", v, x));
    }
  }
}

void validate_attributes(const std::vector<Attribute>& attributes, std::size_t rows) {
  for (const Attribute& attribute : attributes) {
    if (!has_valid_width(attribute))
      throw Input_error(fmt::format("attribute '{}': its kind cannot have a width of {}",
                                    attribute.name, attribute.width));
    if (attribute.values.size() != rows * attribute.width) {
      throw Input_error(fmt::format("attribute '{}': {} values, where {} rows of {} are needed",
                                    attribute.name, attribute.values.size(), rows,
                                    attribute.width));
    }
    if (attribute.weight && !(*attribute.weight >= 0 && *attribute.weight <= 1e12)) {
      throw Option_error(
          fmt::format("attribute '{}': the weight must be between 0 and 1e12", attribute.name));
    }
    for (std::size_t i = 0; i < attribute.values.size(); ++i) {
      if (!std::isfinite(attribute.values[i]))
        throw Input_error(fmt::format("attribute '{}', row {}: {} is not a finite number",
                                      attribute.name, i / attribute.width, attribute.values[i]));
    }
  }
}

void validate(const Indexed_mesh& mesh) {
  const std::size_t count = mesh.positions.size();
  if (mesh.triangles.size() > max_faces || count > 3 * max_faces)
    throw Input_error(fmt::format("a mesh in memory can have at most {} faces", max_faces));
  const auto check = [count](const char* element, std::size_t i, Index v) {
    if (v >= count)
      throw Input_error(fmt::format("{} {}: vertex index {} is out of range, with {} vertices",
                                    element, i, v, count));
  };
  const std::size_t f = parallel_find(mesh.triangles.size(), [&](std::size_t i) {
    return *std::max_element(mesh.triangles[i].begin(), mesh.triangles[i].end()) >= count;
  });
  if (f < mesh.triangles.size()) {
    for (const Index v : mesh.triangles[f]) check("face", f, v);
  }
  for (std::size_t i = 0; i < mesh.lines.size(); ++i) {
    for (const Index v : mesh.lines[i]) check("line", i, v);
  }
  for (std::size_t i = 0; i < mesh.points.size(); ++i) check("point", i, mesh.points[i]);
  if (!mesh.face_groups.empty() && mesh.face_groups.size() != mesh.triangles.size()) {
    throw Input_error(
        fmt::format("{} face groups for {} faces", mesh.face_groups.size(), mesh.triangles.size()));
  }
  validate_positions(mesh.positions);
  validate_attributes(mesh.attributes, count);
  validate_attributes(mesh.face_attributes, mesh.triangles.size());
}

}  // namespace whittle::internal
