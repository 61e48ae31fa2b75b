// SPDX-License-Identifier: GPL-3.0-or-later
// tree_timings MESH NEAR QUERIES THREADS: builds each kind of tree on MESH, and finds the closest
// points to QUERIES points of the mesh NEAR. Prints, as JSON, the seconds and the rms distance.
#include <tbb/global_control.h>
#include <tbb/parallel_for.h>

#include <iostream>
#include <nlohmann/json.hpp>
#include <numeric>
#include <random>

#include "../seconds.h"
#include "trees.h"
#include "whittle/scene.h"

namespace whittle::internal {
namespace {

/// Spread evenly over the faces, and along the Z-order curve as the fit's samples are.
std::vector<Vec3> points_on(const Indexed_mesh& mesh, std::size_t count) {
  const Triangle_tree order(mesh.positions, mesh.triangles);
  std::mt19937 random;
  std::uniform_real_distribution<double> unit;
  std::vector<Vec3> points(count);
  for (std::size_t i = 0; i < count; ++i) {
    const std::array square{unit(random), unit(random)};
    points[i] = point_at(order.corners(order.face_in_order(i * order.size() / count)),
                         barycentric_from_square(square[0], square[1]));
  }
  return points;
}

template <class Tree, class... Arguments>
nlohmann::ordered_json measure(const std::vector<Vec3>& points, const Arguments&... arguments) {
  std::optional<Tree> tree;
  const double build = seconds_of([&] { tree.emplace(arguments...); });
  std::vector<double> squares(points.size());
  // As in the fit, each answer within a run of points is the hint for the next.
  constexpr std::size_t run = 1024;
  const double queries = seconds_of([&] {
    tbb::parallel_for(std::size_t{0}, points.size(), run, [&](std::size_t begin) {
      Closest_point found{0};
      for (std::size_t i = begin; i < std::min(begin + run, points.size()); ++i) {
        found = tree->closest(points[i], found.face);
        squares[i] = found.squared_distance;
      }
    });
  });
  const double sum = std::accumulate(squares.begin(), squares.end(), 0.0);
  return {{"build", build},
          {"queries", queries},
          {"rms", std::sqrt(sum / static_cast<double>(points.size()))}};
}

nlohmann::ordered_json measure_all(const Indexed_mesh& mesh, const std::vector<Vec3>& points,
                                   RTCDevice device) {
  const std::string embree = "Embree " RTC_VERSION_STRING;
  return {
      {"Whittle", measure<Triangle_tree>(points, mesh.positions, mesh.triangles)},
      {"CGAL " CGAL_VERSION_STR, measure<Cgal_tree>(points, mesh)},
      {embree + ", low quality", measure<Embree_tree>(points, mesh, device, RTC_BUILD_QUALITY_LOW)},
      {embree + ", medium quality",
       measure<Embree_tree>(points, mesh, device, RTC_BUILD_QUALITY_MEDIUM)}};
}

}  // namespace
}  // namespace whittle::internal

int main(int argc, char** argv) try {
  using namespace whittle::internal;
  if (argc != 5) return 2;
  const tbb::global_control limit(tbb::global_control::max_allowed_parallelism,
                                  std::stoul(argv[4]));
  const std::unique_ptr<RTCDeviceTy, void (*)(RTCDevice)> device(
      rtcNewDevice((std::string("threads=") + argv[4]).c_str()), rtcReleaseDevice);
  if (!device) throw std::runtime_error("Embree cannot start");
  const whittle::Indexed_mesh mesh = whittle::read_scene(argv[1]).mesh();
  const auto points = points_on(whittle::read_scene(argv[2]).mesh(), std::stoul(argv[3]));
  // The first pass pays for starting threads and allocators.
  measure_all(mesh, points, device.get());
  std::cout << measure_all(mesh, points, device.get()) << '\n';
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
