// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gmock/gmock.h>

#include <set>

#include "support/files.h"
#include "support/shapes.h"
#include "whittle/measure.h"
#include "whittle/simplify.h"

namespace whittle::test {

using testing::Contains;
using testing::HasSubstr;
using testing::IsEmpty;

inline Simplify_options to_faces(std::size_t faces, Method method = Method::quadric) {
  Simplify_options options;
  options.faces = faces;
  options.method = method;
  return options;
}

inline Simplify_options within(double error, Method method = Method::quadric,
                               Engine engine = Engine::parallel) {
  Simplify_options options;
  options.error = Length::units(error);
  options.method = method;
  options.engine = engine;
  return options;
}

template <class Mesh>
Mesh simplified(Mesh mesh, const Simplify_options& options) {
  simplify(mesh, options);
  return mesh;
}

using whittle::describe;
inline Description describe(const Indexed_mesh& mesh) { return describe(Scene(mesh)); }

inline Comparison errors(const Scene& a, const Scene& b) {
  Compare_options options;
  options.samples = 30000;
  return compare(a, b, options);
}
inline Comparison errors(const Indexed_mesh& a, const Indexed_mesh& b) {
  return errors(Scene(a), Scene(b));
}

inline std::set<Vec3> positions_of(const Indexed_mesh& mesh) {
  return {mesh.positions.begin(), mesh.positions.end()};
}

inline bool uses_only_vertices_of(const Indexed_mesh& input, const Indexed_mesh& output) {
  const std::set<Vec3> known = positions_of(input);
  return std::all_of(output.positions.begin(), output.positions.end(),
                     [&](const Vec3& p) { return known.count(p) > 0; });
}

/// Whether `after` is a manifold of the topology of `before`, without any face of zero area.
template <class Mesh>
testing::AssertionResult same_manifold(const Mesh& before, const Mesh& after) {
  const Description a = describe(before);
  const Description b = describe(after);
  if (b.oriented_manifold && b.zero_area_faces == 0 && a.components == b.components &&
      a.genus == b.genus && a.border_loops == b.border_loops)
    return testing::AssertionSuccess();
  return testing::AssertionFailure()
         << "manifold " << b.oriented_manifold << ", zero-area faces " << b.zero_area_faces
         << ", components " << a.components << " -> " << b.components << ", Euler characteristic "
         << a.euler_characteristic << " -> " << b.euler_characteristic << ", border loops "
         << a.border_loops << " -> " << b.border_loops;
}

/// The message of the `Failure` that `action` throws.
template <class Failure, class Action>
std::string message_of(const Action& action) {
  try {
    action();
  } catch (const Failure& error) {
    return error.what();
  }
  return "nothing was thrown";
}

}  // namespace whittle::test
