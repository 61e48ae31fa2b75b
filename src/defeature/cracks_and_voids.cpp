// SPDX-License-Identifier: GPL-3.0-or-later
#include "defeature/workpiece.h"
#include "support/disjoint_sets.h"
#include "support/select.h"

namespace whittle::internal {

namespace {
/// A void that is thinner than this share of its diameter is judged by its thickness.
constexpr double thickest_slit = 0.05;
}  // namespace

void close_cracks(Workpiece& piece) {
  std::vector<Excision> excisions;
  std::vector<std::size_t> features;
  for (const Ring& border : find_borders(piece.surface())) {
    const std::size_t index =
        piece.add({0, Feature_kind::crack, border.center, border.diameter}, {});
    if (!piece.feature(index).removed) continue;
    Excision excision{{}, {make_cap(piece.surface(), border, piece.planar_tolerance())}, true};
    // The outer border of a small sheet has its faces inside it.
    double outward = 0;
    for (const Halfedge h : border.halfedges)
      outward += dot(unit_normal(piece.surface(), h / 3), border.normal);
    if (outward > 0.9 * static_cast<double>(border.halfedges.size())) {
      piece.hold(index, "it is the outline of a sheet");
      continue;
    }
    excisions.push_back(std::move(excision));
    features.push_back(index);
  }
  const std::vector<std::size_t> unsafe = unsafe_excisions(piece.current(), excisions);
  for (auto i = unsafe.rbegin(); i != unsafe.rend(); ++i) {
    piece.hold(features[*i], unsafe_reason);
    excisions.erase(excisions.begin() + static_cast<std::ptrdiff_t>(*i));
  }
  for (const std::size_t index : features)
    piece.feature(index).healing = piece.feature(index).removed ? Healing::membrane : Healing::none;
  piece.apply(excisions);
}

void find_voids(Workpiece& piece, std::vector<Found_feature>& found) {
  struct Shell {
    std::vector<Index> faces;
    Box box;
    /// Six times that which it encloses.
    double volume = 0;
    double area = 0;
    bool closed = true;
  };
  const Patch_surface& surface = piece.surface();
  Disjoint_sets sets(surface.faces());
  for (Halfedge h = 0; h < 3 * surface.faces(); ++h)
    sets.unite(h / 3, surface.adjacency().around(h) / 3);
  const std::vector<Index> shell_of = sets.numbered();
  std::vector<Shell> shells(*std::max_element(shell_of.begin(), shell_of.end()) + 1);
  for (Index f = 0; f < shell_of.size(); ++f) {
    Shell& shell = shells[shell_of[f]];
    shell.faces.push_back(f);
    shell.box.add(box_of(surface.corners(f)));
    shell.area += area(surface.corners(f));
    shell.volume += dot(surface.position(3 * f) - surface.position(3 * shell.faces[0]),
                        area_normal(surface.corners(f)));
    for (Halfedge h = 3 * f; h < 3 * f + 3; ++h)
      shell.closed &= surface.adjacency().opposite(h) != no_index;
  }
  // The solid angle that a shell fills, seen from a point (Van Oosterom and Strackee 1983).
  const auto encloses = [&](const Shell& shell, const Vec3& p) {
    double angle = 0;
    for (const Index f : shell.faces) {
      const Corners t = surface.corners(f);
      const Corners u{normalized(t[0] - p), normalized(t[1] - p), normalized(t[2] - p)};
      angle += 2 * std::atan2(dot(u[0], cross(u[1], u[2])),
                              1 + dot(u[0], u[1]) + dot(u[1], u[2]) + dot(u[2], u[0]));
    }
    return angle > 2 * pi;
  };
  for (const Shell& shell : shells) {
    // A body that is merely inside out has nothing around it.
    const auto surrounds = [&](const Shell& other) {
      return other.volume > -shell.volume && other.box.overlaps(shell.box) &&
             encloses(other, centroid(surface.corners(shell.faces[0])));
    };
    if (!shell.closed || !(shell.volume < 0) || piece.feature_at(shell.faces[0]) != no_index ||
        std::none_of(shells.begin(), shells.end(), surrounds))
      continue;
    std::vector<Vec3> points;
    for (const Index f : shell.faces)
      points.insert(points.end(), {surface.position(3 * f), surface.position(3 * f + 1),
                                   surface.position(3 * f + 2)});
    const Vec3 sides = shell.box.size();
    Feature feature{0, Feature_kind::cavity, shell.box.center(), diameter_of(points),
                    std::min({sides[0], sides[1], sides[2]})};
    const double thickness = -shell.volume / (3 * shell.area);
    const bool is_slit = thickness < thickest_slit * feature.diameter;
    if (is_slit) feature.depth = thickness;
    found.push_back({piece.add(feature, shell.faces, is_slit ? thickness : feature.diameter),
                     select(piece.current().source_face, shell.faces)});
  }
}

}  // namespace whittle::internal
