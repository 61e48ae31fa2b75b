// SPDX-License-Identifier: GPL-3.0-or-later
#include "scene/position_grids.h"

#include "geometry/contact.h"
#include "geometry/predicates.h"
#include "geometry/self_intersections.h"
#include "mesh/rounding.h"
#include "mesh/texture_scale.h"
#include "mesh/weld.h"
#include "scene/contacts.h"
#include "support/disjoint_sets.h"

namespace whittle::internal {
namespace {

/// A step is at most this share of the scene's longest side, as gltfpack's 14 bits are, and the
/// second share of the part's own. Its error makes it no less than the third.
constexpr double step_in_scene = 1.9 / (1 << 14);
constexpr double step_in_part = 1.0 / (1 << 10);
constexpr double least_step_in_part = 1.0 / (1 << 20);
/// A step of the rms error adds about 3% to that. A part that has hardly any counts as having this
/// share of the largest in the scene.
constexpr double least_share_of_error = 1.0 / 16;
/// Where rounding makes faces intersect, steps of this share are tried, and then none.
constexpr double finer_step = 1.0 / 16;
/// Some faces have this many times the mean surface for a unit of texture.
constexpr double texture_stretch = 4;

double power_of_two_under(double x) {
  return std::ldexp(1.0, std::clamp(std::ilogb(x), -100, 100));
}

/// The most that any placement and any pose stretch a step of a stored position.
double gain_of(const Part& part) {
  const auto most = [](const std::vector<Transform>& joints) {
    double stretch = 1;
    for (const Transform& joint : joints) stretch = std::max(stretch, joint.stretch());
    return stretch;
  };
  double at_rest = 1;
  for (const auto& pose : part.poses) at_rest = std::max(at_rest, pose ? most(pose->joints) : 1);
  double moving = 1;
  for (std::size_t k = 0; part.motions && k < part.motions->size(); ++k)
    moving = std::max(moving, most((*part.motions)[k]));
  return part.largest_scale() * at_rest * moving;
}

class Grid_chooser {
 public:
  Grid_chooser(Scene_data& scene, const Grid_request& request)
      : scene_(scene),
        request_(request),
        box_(scene.bounding_box()),
        contacts_(find_contacts(scene, box_, std::nullopt)),
        steps_(scene.parts.size()),
        keeps_shared_(scene.parts.size()) {
    for (const Grid_need& need : request.needs)
      largest_error_ = std::max(largest_error_, need.error);
    for (std::size_t i = 0; i < steps_.size(); ++i) steps_[i] = step_for(i);
    agree_with_neighbours();
  }

  void run() {
    std::vector<std::size_t> kept_apart;
    for (std::size_t i = 0; i < steps_.size(); ++i) {
      if (request_.budget && need(i).is_kept_apart && steps_[i] > 0) kept_apart.push_back(i);
    }
    for (const double share : {finer_step, 0.0}) {
      if (kept_apart.empty() || stay_apart(kept_apart)) break;
      for (std::size_t i = 0; i < steps_.size(); ++i) {
        if (need(i).is_kept_apart) steps_[i] = is_integer_step(i) ? 0 : share * steps_[i];
      }
      agree_with_neighbours();
    }
    for (std::size_t i = 0; i < steps_.size(); ++i) {
      if (is_due(scene_.parts[i])) scene_.parts[i].grids = snap(i, scene_.parts[i].mesh);
    }
  }

 private:
  Grid_need need(std::size_t i) const {
    return request_.needs.empty() ? Grid_need{} : request_.needs[i];
  }
  bool is_due(const Part& part) const { return !part.grids && (!part.is_exact || request_.budget); }
  bool is_integer_step(std::size_t i) const {
    return scene_.parts[i].has_integer_positions && scene_.parts[i].position_step == steps_[i];
  }

  /// In the part's own units; zero if it stays as it is.
  double step_for(std::size_t i) const {
    const Part& part = scene_.parts[i];
    if (!is_due(part) || part.mesh.triangles.empty()) return 0;
    const Part& drawn = part.level_of ? scene_.parts[*part.level_of] : part;
    const Box own = bounding_box(part.mesh.positions, part.mesh.triangles);
    // A vertex moves by up to half the diagonal of a cell.
    const double allowed = request_.budget.value_or(infinity) / (0.87 * gain_of(drawn));
    if (part.has_integer_positions && part.position_step <= allowed)
      return part.position_step.value_or(0);
    if (scene_.output_grids != Output_grids::any) return 0;
    double step =
        std::min(step_in_part * own.longest_side(), part.position_step.value_or(infinity));
    if (!drawn.placements.empty())
      step = std::min(step, step_in_scene * box_.longest_side() / drawn.largest_scale());
    if (const double error = std::max(need(i).error, least_share_of_error * largest_error_);
        error > 0)
      step = std::min(
          step, std::max(error / drawn.largest_scale(), least_step_in_part * own.longest_side()));
    step = std::min(step, allowed);
    return step > 0 ? power_of_two_under(step) : 0;
  }

  /// Parts that meet and are placed alike get one grid. Where they are not, no grid is the same for
  /// both, and their shared vertices stay as they are.
  void agree_with_neighbours() {
    Disjoint_sets sets(steps_.size());
    for (Index i = 0; i < steps_.size(); ++i) {
      for (const Index other : contacts_.neighbours[i]) sets.unite(i, other);
    }
    std::vector<double> finest = steps_;
    std::vector<bool> differs(steps_.size());
    for (Index i = 0; i < steps_.size(); ++i) {
      const Index first = sets.find(i);
      const Part& part = scene_.parts[i];
      if (contacts_.shared[i].empty() && first == i) continue;
      finest[first] = std::min(finest[first], steps_[i]);
      const std::vector<Index>& others = contacts_.neighbours[i];
      if (part.placements != scene_.parts[first].placements ||
          std::count(others.begin(), others.end(), i) > 0 ||
          (steps_[i] != steps_[first] &&
           (steps_[i] == 0 || steps_[first] == 0 || is_integer_step(i) || is_integer_step(first))))
        differs[first] = true;
    }
    for (Index i = 0; i < steps_.size(); ++i) {
      keeps_shared_[i] = differs[sets.find(i)] && !contacts_.shared[i].empty();
      if (!differs[sets.find(i)]) steps_[i] = finest[sets.find(i)];
    }
  }

  Part_grids snap(std::size_t i, Indexed_mesh& mesh) const {
    const double step = steps_[i];
    if (!(step > 0)) return {};
    std::vector<bool> stays(mesh.positions.size());
    for (const Index v : contacts_.shared[i]) stays[v] = keeps_shared_[i];
    for (std::size_t v = 0; v < stays.size(); ++v) {
      for (double& x : mesh.positions[v]) x = stays[v] ? x : step * std::round(x / step) + 0.0;
    }
    Part_grids grids{keeps_shared_[i] && !is_integer_step(i) ? std::nullopt : std::optional(step)};
    double unit = 0;
    for (const Attribute& attribute : mesh.attributes) {
      if (request_.budget && attribute.kind == Attribute_kind::texcoord)
        unit = std::max(unit, surface_per_texture_unit(mesh.positions, mesh.triangles,
                                                       mesh.triangles, attribute));
    }
    if (unit > 0)
      grids.texcoords = power_of_two_under(
          request_.budget.value_or(0) / (texture_stretch * unit * scene_.parts[i].largest_scale()));
    return grids;
  }

  /// Whether rounding flattens none of their faces, and makes none meet in a way that is new.
  bool stay_apart(const std::vector<std::size_t>& parts) const {
    std::array<Part, 2> drawn{Part{{}, {}}, Part{{}, {}}};
    for (const std::size_t i : parts) {
      Part part = scene_.parts[i];
      for (Part& joined : drawn) {
        if (&joined != drawn.data()) snap(i, part.mesh);
        for (std::size_t k = 0; k < part.placements.size(); ++k)
          append_part(joined, part, part.placements[k], part.pose(k));
      }
    }
    const std::vector<Vec3>& before = drawn[0].mesh.positions;
    const std::vector<Vec3>& after = drawn[1].mesh.positions;
    const Welding welding = weld_vertices(drawn[0].mesh, 0.0);
    std::vector<Triangle> triangles;
    for (const Triangle& t : drawn[0].mesh.triangles) {
      if (is_flat(corners_of(after, t)) && !is_flat(corners_of(before, t))) return false;
      triangles.push_back(welding(t));
    }
    const double depth = planar_tolerance(before);
    const std::vector<Face_pair> pairs = find_self_intersections(after, triangles);
    return std::all_of(pairs.begin(), pairs.end(), [&](const Face_pair& pair) {
      const auto contact_in = [&](const std::vector<Vec3>& positions) {
        const Triangle& a = triangles[pair[0]];
        const Triangle& b = triangles[pair[1]];
        return contact_of(a, corners_of(positions, a), b, corners_of(positions, b), depth);
      };
      return contact_in(after) <= contact_in(before);
    });
  }

  Scene_data& scene_;
  const Grid_request& request_;
  Box box_;
  Scene_contacts contacts_;
  double largest_error_ = 0;
  std::vector<double> steps_;
  std::vector<bool> keeps_shared_;
};

}  // namespace

void snap_to_grids(Scene_data& scene, const Grid_request& request) {
  const auto may_be_due = [&](const Part& part) {
    return !part.grids && (scene.output_grids == Output_grids::any || part.has_integer_positions);
  };
  if (scene.output_grids != Output_grids::none &&
      std::any_of(scene.parts.begin(), scene.parts.end(), may_be_due))
    Grid_chooser(scene, request).run();
}

}  // namespace whittle::internal
