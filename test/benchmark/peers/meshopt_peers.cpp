// SPDX-License-Identifier: GPL-3.0-or-later
#include <meshoptimizer.h>

#include <limits>

#include "../seconds.h"
#include "peers.h"

namespace peers {
namespace {

using Float3 = std::array<float, 3>;

/// Only the face count stops a run.
constexpr float any_error = std::numeric_limits<float>::max();

template <class To, class From>
std::vector<std::array<To, 3>> converted(const std::vector<std::array<From, 3>>& points) {
  std::vector<std::array<To, 3>> result;
  result.reserve(points.size());
  for (const auto& [x, y, z] : points)
    result.push_back({static_cast<To>(x), static_cast<To>(y), static_cast<To>(z)});
  return result;
}

double simplify(Mesh& mesh, const Target& target) {
  const std::vector<Float3> positions = converted<float>(mesh.positions);
  unsigned* indices = mesh.triangles.front().data();
  std::size_t corners = 3 * mesh.triangles.size();
  const double seconds = seconds_of([&] {
    corners = meshopt_simplify(indices, indices, corners, positions.front().data(),
                               positions.size(), sizeof(Float3), 3 * target.faces, any_error);
  });
  mesh.triangles.resize(corners / 3);
  return seconds;
}

#if MESHOPTIMIZER_VERSION >= 250
double simplify_with_update(Mesh& mesh, const Target& target) {
  std::vector<Float3> positions = converted<float>(mesh.positions);
  const Float3 weights{target.attribute_weight, target.attribute_weight, target.attribute_weight};
  float* attributes = nullptr;
  std::size_t width = 0;
  const auto take = [&](auto& rows) {
    if (rows.empty()) return;
    attributes = rows.front().data();
    width = rows.front().size();
  };
  take(mesh.colors);
  take(mesh.texcoords);
  // Unless it may cross seams, it stops far above the target on an atlas of many charts.
  const unsigned options = mesh.texcoords.empty() ? 0 : meshopt_SimplifyPermissive;
  std::size_t corners = 3 * mesh.triangles.size();
  const double seconds = seconds_of([&] {
    corners = meshopt_simplifyWithUpdate(mesh.triangles.front().data(), corners,
                                         positions.front().data(), positions.size(), sizeof(Float3),
                                         attributes, width * sizeof(float), weights.data(), width,
                                         nullptr, 3 * target.faces, any_error, options);
  });
  mesh.triangles.resize(corners / 3);
  mesh.positions = converted<double>(positions);
  return seconds;
}
#endif

}  // namespace

std::vector<Peer> meshopt_peers() {
  // The macro is 1000 x major + 10 x minor.
  const std::string library = "meshoptimizer " + std::to_string(MESHOPTIMIZER_VERSION / 1000) +
                              "." + std::to_string(MESHOPTIMIZER_VERSION % 1000 / 10);
  std::vector<Peer> peers{{"meshopt_simplify", library, simplify}};
#if MESHOPTIMIZER_VERSION >= 250
  peers.push_back({"simplifyWithUpdate", library, simplify_with_update});
#endif
  return peers;
}

}  // namespace peers
