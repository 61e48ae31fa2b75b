// SPDX-License-Identifier: GPL-3.0-or-later
#include "io/step/program/gaps.h"

#include <cmath>
#include <set>
#include <tuple>

namespace whittle::step {
namespace {

/// A longer loop is no sliver, and filling takes its length squared.
constexpr std::size_t longest_gap = 200;

/// Cuts off the shortest side each time, of those that leave a triangle the right way up if any
/// does.
void fill(std::vector<int> loop, const Poly_Triangulation& mesh, std::vector<Nodes>& triangles) {
  while (loop.size() >= 3 && loop.size() <= longest_gap) {
    const auto ear = [&](std::size_t i) {
      return Nodes{loop[(i + loop.size() - 1) % loop.size()], loop[i], loop[(i + 1) % loop.size()]};
    };
    std::tuple<bool, double, std::size_t> best{true, HUGE_VAL, 0};
    for (std::size_t i = 0; i < loop.size(); ++i) {
      const auto [a, b, c] = ear(i);
      const gp_XY corner = mesh.UVNode(b).XY();
      best =
          std::min(best, {(mesh.UVNode(c).XY() - corner).Crossed(mesh.UVNode(a).XY() - corner) <= 0,
                          mesh.Node(a).Distance(mesh.Node(c)), i});
    }
    triangles.push_back(ear(std::get<2>(best)));
    loop.erase(loop.begin() + static_cast<std::ptrdiff_t>(std::get<2>(best)));
  }
}

}  // namespace

std::vector<Nodes> triangles_without_gaps(const Poly_Triangulation& mesh,
                                          const std::vector<std::array<int, 2>>& outline) {
  // The sides that have a gap on their left.
  std::multiset<std::array<int, 2>> open;
  const auto add = [&](int from, int to) {
    if (const auto against = open.find({to, from}); against != open.end()) {
      open.erase(against);
    } else if (from != to) {
      open.insert({from, to});
    }
  };
  std::vector<Nodes> triangles(mesh.NbTriangles());
  for (std::size_t i = 0; i < triangles.size(); ++i) {
    Nodes& t = triangles[i];
    mesh.Triangle(static_cast<int>(i) + 1).Get(t[0], t[1], t[2]);
    for (std::size_t k = 0; k < 3; ++k) add(t.at((k + 1) % 3), t.at(k));
  }
  for (const auto& [from, to] : outline) add(from, to);
  while (!open.empty()) {
    std::vector<int> loop;
    bool is_closed = false;
    for (auto side = open.begin(); side != open.end() && !is_closed;) {
      const auto [from, to] = *side;
      open.erase(side);
      loop.push_back(from);
      is_closed = to == loop[0];
      side = open.lower_bound({to, 0});
      if (side != open.end() && (*side)[0] != to) side = open.end();
    }
    if (is_closed) fill(loop, mesh, triangles);
  }
  return triangles;
}

}  // namespace whittle::step
