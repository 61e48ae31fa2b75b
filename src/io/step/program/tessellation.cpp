// SPDX-License-Identifier: GPL-3.0-or-later
#include "io/step/program/tessellation.h"

#include <BRepAdaptor_Curve.hxx>
#include <BRepAdaptor_Surface.hxx>
#include <BRep_Tool.hxx>
#include <Precision.hxx>
#include <ShapeAnalysis_Surface.hxx>
#include <algorithm>
#include <cmath>
#include <deque>
#include <optional>
#include <utility>

namespace whittle::step {
namespace {

using Triangle = Tessellation::Triangle;
using Weights = std::array<double, 3>;

/// Each round about quarters a distance, so only a fault of the shape outlasts these.
constexpr int most_rounds = 12;
/// A triangle is measured at a few points, and if any is over `clearly_near` of the limit, at a
/// grid with so many steps a side. On a quadric, the largest distance is at most these many times
/// the largest at the few points, and at the grid.
constexpr double clearly_near = 0.5;
constexpr int grid_steps = 6;
constexpr double excess_over_few = 1.25;
constexpr double excess_over_grid = 1.05;
constexpr std::array<Weights, 7> few_points{{{0, 0.5, 0.5},
                                             {0.5, 0, 0.5},
                                             {0.5, 0.5, 0},
                                             {1.0 / 3, 1.0 / 3, 1.0 / 3},
                                             {0.7, 0.15, 0.15},
                                             {0.15, 0.7, 0.15},
                                             {0.15, 0.15, 0.7}}};

struct Foot {
  gp_Pnt2d parameters;
  gp_Pnt position;
  double distance;
};

class Exact_surface {
 public:
  explicit Exact_surface(const TopoDS_Face& face)
      : surface_(face, false), projector_(new ShapeAnalysis_Surface(BRep_Tool::Surface(face))) {}

  bool is_plane() const { return surface_.GetType() == GeomAbs_Plane; }

  /// The closest point to `p` near the parameters `start`, or any that is within `enough`.
  Foot foot_of(const gp_Pnt& p, const gp_Pnt2d& start, double enough) const {
    constexpr int most_steps = 6;
    Foot best{start, {}, HUGE_VAL};
    // Gauss-Newton steps are many times quicker than a search, but go astray near a pole.
    gp_Pnt2d at = start;
    for (int step = 0; step < most_steps; ++step) {
      gp_Pnt position;
      gp_Vec du;
      gp_Vec dv;
      surface_.D1(at.X(), at.Y(), position, du, dv);
      if (!(position.Distance(p) < best.distance)) break;
      best = {at, position, position.Distance(p)};
      const gp_Vec gap(position, p);
      const double determinant = du.CrossSquareMagnitude(dv);
      if (best.distance <= enough) return best;
      if (!(determinant > 0)) break;
      const gp_XY way((dv.Dot(dv) * gap.Dot(du) - du.Dot(dv) * gap.Dot(dv)) / determinant,
                      (du.Dot(du) * gap.Dot(dv) - du.Dot(dv) * gap.Dot(du)) / determinant);
      if ((du * way.X() + dv * way.Y()).Magnitude() < 0.02 * best.distance) return best;
      at = within_bounds(at.XY() + way, start);
    }
    at = within_bounds(projector_->ValueOfUV(p, Precision::Confusion()), start);
    const gp_Pnt found = surface_.Value(at.X(), at.Y());
    return found.Distance(p) < best.distance ? Foot{at, found, found.Distance(p)} : best;
  }

 private:
  /// A periodic parameter is brought near to that of `near`.
  gp_Pnt2d within_bounds(const gp_Pnt2d& at, const gp_Pnt2d& near) const {
    return {surface_.IsUPeriodic()
                ? near.X() + std::remainder(at.X() - near.X(), surface_.UPeriod())
                : std::clamp(at.X(), surface_.FirstUParameter(), surface_.LastUParameter()),
            surface_.IsVPeriodic()
                ? near.Y() + std::remainder(at.Y() - near.Y(), surface_.VPeriod())
                : std::clamp(at.Y(), surface_.FirstVParameter(), surface_.LastVParameter())};
  }

  BRepAdaptor_Surface surface_;
  Handle(ShapeAnalysis_Surface) projector_;
};

double distance_to_segment(const gp_Pnt& p, const gp_Pnt& a, const gp_Pnt& b) {
  const gp_Vec along(a, b);
  const double size = along.SquareMagnitude();
  return p.Distance(
      a.Translated(along * (size > 0 ? std::clamp(gp_Vec(a, p).Dot(along) / size, 0.0, 1.0) : 0)));
}

class Refiner {
 public:
  Refiner(Tessellation& mesh, double limit) : mesh_(mesh), limit_(limit) {
    for (const TopoDS_Face& face : mesh.faces) surfaces_.emplace_back(face);
    for (const TopoDS_Edge& edge : mesh.edges) curves_.emplace_back(edge);
  }

  double run() {
    // For each triangle its distance, once that is known.
    std::vector<std::optional<double>> distances(mesh_.triangles.size());
    for (int round = 0;; ++round) {
      may_split_ = round < most_rounds;
      double farthest = measure_arcs();
      for (std::size_t t = 0; t < distances.size(); ++t) {
        const double distance = distances[t] ? *distances[t] : measure(mesh_.triangles[t]);
        farthest = std::max(farthest, distance);
        if (distance <= limit_) distances[t] = distance;
      }
      if (middles_.empty()) return farthest;
      // A half takes the place of the whole, and is looked at again.
      for (std::size_t t = 0; t < mesh_.triangles.size(); ++t) {
        while (halve(t)) distances.at(t).reset(), distances.emplace_back();
      }
      middles_.clear();
    }
  }

  /// One face at a time, since two may each have a side between the same vertices of their
  /// outlines.
  void split_apart(const std::vector<std::size_t>& crossing) {
    std::map<std::size_t, std::vector<std::size_t>> of_faces;
    for (const std::size_t t : crossing) of_faces[mesh_.triangles[t].face].push_back(t);
    for (const auto& [face, triangles] : of_faces) {
      for (const std::size_t t : triangles) flip_if_flat(mesh_.triangles[t], triangles);
      const std::size_t first_arc_middle = mesh_.positions.size();
      for (const std::size_t t : triangles) mark_sagging_sides(mesh_.triangles[t]);
      std::vector<bool> is_on_arc(mesh_.positions.size() - first_arc_middle);
      for (const auto& entry : mesh_.arcs) {
        if (entry.first.second >= first_arc_middle)
          is_on_arc[entry.first.second - first_arc_middle] = true;
      }
      for (const bool own_face_only : {true, false}) {
        for (std::size_t t = 0; t < mesh_.triangles.size(); ++t) {
          while ((!own_face_only || mesh_.triangles[t].face == face) && halve(t)) continue;
        }
        for (auto middle = middles_.begin(); middle != middles_.end();)
          middle = own_face_only && is_on_arc[middle->second - first_arc_middle]
                       ? std::next(middle)
                       : middles_.erase(middle);
      }
    }
  }

 private:
  /// A distance that counts as none.
  double slight() const { return 1e-4 * limit_; }

  /// No split mends a triangle on three points of a straight edge. So its long side is flipped, if
  /// one of `others` lies beyond that.
  void flip_if_flat(Triangle& t, const std::vector<std::size_t>& others) {
    for (std::size_t k = 0; k < 3; ++k) {
      const Tessellation::Ends ends = side_of(t, k);
      const auto is_arc = [&](std::size_t corner) {
        return mesh_.arcs.count(side_of(t, corner % 3)) > 0;
      };
      if (is_arc(k) || !is_arc(k + 1) || !is_arc(k + 2) ||
          distance_to_segment(mesh_.positions[t.vertices[k]], mesh_.positions[ends.first],
                              mesh_.positions[ends.second]) > slight())
        continue;
      for (std::size_t corner = 0; corner < 3 * others.size(); ++corner) {
        Triangle& other = mesh_.triangles[others[corner / 3]];
        const std::size_t j = corner % 3;
        if (side_of(other, j) != ends || other.vertices[j] == t.vertices[k]) continue;
        t.vertices[(k + 2) % 3] = other.vertices[j];
        t.parameters[(k + 2) % 3] = other.parameters[j];
        other.vertices[(j + 2) % 3] = t.vertices[k];
        other.parameters[(j + 2) % 3] = t.parameters[k];
        return;
      }
    }
  }

  void mark_sagging_sides(const Triangle& t) {
    for (std::size_t k = 0; k < 3; ++k) {
      const Tessellation::Ends ends = side_of(t, k);
      if (middles_.count(ends) > 0) continue;
      if (const auto arc = mesh_.arcs.find(ends); arc != mesh_.arcs.end()) {
        if (curves_[arc->second.edge].GetType() != GeomAbs_Line) split_arc(ends);
      } else if (const Foot foot = foot_at(t, few_points.at(k), slight());
                 foot.distance > slight()) {
        middles_[ends] = mesh_.positions.size();
        mesh_.positions.push_back(foot.position);
      }
    }
  }

  static Tessellation::Ends side_of(const Triangle& t, std::size_t corner) {
    return std::minmax(t.vertices[(corner + 1) % 3], t.vertices[(corner + 2) % 3]);
  }
  static gp_Pnt2d parameters_at(const Triangle& t, const Weights& w) {
    return w[0] * t.parameters[0].XY() + w[1] * t.parameters[1].XY() + w[2] * t.parameters[2].XY();
  }
  Foot foot_at(const Triangle& t, const Weights& w, double enough) const {
    gp_XYZ p;
    for (std::size_t k = 0; k < 3; ++k) p += w[k] * mesh_.positions[t.vertices[k]].XYZ();
    return surfaces_[t.face].foot_of(p, parameters_at(t, w), enough);
  }

  /// No split helps where the vertices themselves are off.
  bool is_worth_a_split(double distance, double at_vertices) const {
    return may_split_ && distance > limit_ && distance > 1.5 * at_vertices;
  }

  double measure_arcs() {
    double farthest = 0;
    std::vector<Tessellation::Ends> too_far;
    for (const auto& [ends, arc] : mesh_.arcs) {
      const BRepAdaptor_Curve& curve = curves_[arc.edge];
      std::array<double, grid_steps + 1> distances{};
      for (int i = 0; i <= grid_steps && curve.GetType() != GeomAbs_Line; ++i)
        distances.at(i) = distance_to_segment(
            curve.Value(arc.parameters[0] +
                        (arc.parameters[1] - arc.parameters[0]) * i / grid_steps),
            mesh_.positions[ends.first], mesh_.positions[ends.second]);
      const double distance =
          excess_over_grid * *std::max_element(distances.begin(), distances.end());
      farthest = std::max(farthest, distance);
      if (is_worth_a_split(distance, std::max(distances.front(), distances.back())))
        too_far.push_back(ends);
    }
    for (const Tessellation::Ends& ends : too_far) split_arc(ends);
    return farthest;
  }

  void split_arc(const Tessellation::Ends& ends) {
    const Tessellation::Arc arc = mesh_.arcs.extract(ends).mapped();
    const double between = (arc.parameters[0] + arc.parameters[1]) / 2;
    const std::size_t middle = middles_[ends] = mesh_.positions.size();
    mesh_.positions.push_back(curves_[arc.edge].Value(between));
    mesh_.add_arc(arc.edge, ends.first, arc.parameters[0], middle, between);
    mesh_.add_arc(arc.edge, ends.second, arc.parameters[1], middle, between);
  }

  /// Marks a side for a split if the triangle is too far.
  double measure(const Triangle& t) {
    if (surfaces_[t.face].is_plane()) return 0;
    const double enough = 0.05 * limit_;
    std::array<double, few_points.size()> at_few{};
    for (std::size_t i = 0; i < few_points.size(); ++i)
      at_few.at(i) = foot_at(t, few_points.at(i), enough).distance;
    double largest = *std::max_element(at_few.begin(), at_few.end());
    if (largest <= clearly_near * limit_) return excess_over_few * largest;
    double at_vertices = 0;
    for (int i = 0; i <= grid_steps; ++i) {
      for (int j = 0; i + j <= grid_steps; ++j) {
        const Weights w{1.0 * i / grid_steps, 1.0 * j / grid_steps,
                        1.0 * (grid_steps - i - j) / grid_steps};
        const double distance = foot_at(t, w, std::max(enough, largest)).distance;
        largest = std::max(largest, distance);
        if (*std::max_element(w.begin(), w.end()) == 1)
          at_vertices = std::max(at_vertices, foot_at(t, w, enough).distance);
      }
    }
    if (is_worth_a_split(excess_over_grid * largest, at_vertices))
      mark_side(t, {at_few[0], at_few[1], at_few[2]}, largest);
    return excess_over_grid * largest;
  }

  /// The longest of those that sag much, which keeps the triangles round.
  void mark_side(const Triangle& t, const Weights& sags, double largest) {
    const double much = std::min(0.5 * largest, *std::max_element(sags.begin(), sags.end()));
    std::pair<double, std::size_t> longest{-1, 0};
    for (std::size_t k = 0; k < 3; ++k) {
      const auto [a, b] = side_of(t, k);
      if (middles_.count({a, b}) > 0) return;
      if (sags[k] >= much || much < 0.25 * largest)
        longest = std::max(longest, {mesh_.positions[a].Distance(mesh_.positions[b]), k});
    }
    const Tessellation::Ends ends = side_of(t, longest.second);
    if (mesh_.arcs.count(ends) > 0) return split_arc(ends);
    middles_[ends] = mesh_.positions.size();
    mesh_.positions.push_back(foot_at(t, few_points.at(longest.second), slight()).position);
  }

  /// At its longest side that is marked, if it has one.
  bool halve(std::size_t number) {
    const Triangle t = mesh_.triangles[number];
    std::pair<double, std::size_t> longest{-1, 0};
    for (std::size_t k = 0; k < 3; ++k) {
      const auto [a, b] = side_of(t, k);
      if (middles_.count({a, b}) > 0)
        longest = std::max(longest, {mesh_.positions[a].Distance(mesh_.positions[b]), k});
    }
    if (longest.first < 0) return false;
    const std::size_t k = longest.second;
    const std::size_t middle = middles_[side_of(t, k)];
    const gp_Pnt2d at =
        surfaces_[t.face]
            .foot_of(mesh_.positions[middle], parameters_at(t, few_points.at(k)), slight())
            .parameters;
    mesh_.triangles.push_back(t);
    for (const auto& [half, corner] : {std::pair{&mesh_.triangles[number], (k + 1) % 3},
                                       std::pair{&mesh_.triangles.back(), (k + 2) % 3}}) {
      half->vertices.at(corner) = middle;
      half->parameters.at(corner) = at;
    }
    return true;
  }

  Tessellation& mesh_;
  double limit_;
  std::deque<Exact_surface> surfaces_;
  std::deque<BRepAdaptor_Curve> curves_;
  bool may_split_ = true;
  /// The sides that this round splits, with their new vertices.
  std::map<Tessellation::Ends, std::size_t> middles_;
};

}  // namespace

double refine(Tessellation& mesh, double limit, const std::vector<std::size_t>& crossing) {
  Refiner refiner(mesh, limit);
  refiner.split_apart(crossing);
  return refiner.run();
}

}  // namespace whittle::step
