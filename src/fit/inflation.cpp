// SPDX-License-Identifier: GPL-3.0-or-later
#include "fit/inflation.h"

#include <set>

#include "fit/shape_edits.h"
#include "support/hash.h"
#include "support/parallel.h"
#include "support/progress.h"

namespace whittle::internal {
namespace {

/// Vertices move one at a time, so each goes in steps that its small faces can follow.
constexpr int inflation_steps = 4;
constexpr int most_clearing_rounds = 36;
constexpr std::size_t steps_per_search = 48;
/// Feature curves move out with the rest of the surface.
constexpr Move_rules outward_move{Strictness::strict, std::nullopt, true};
constexpr Move_rules clearing_move{Strictness::lenient, std::nullopt, true};

/// The shortest step that takes the planes of all faces at a vertex out by one or more; zero if
/// there is none. It points to the nearest point of their normals' hull, which Gilbert's iteration
/// (1966) finds.
Vec3 outward_step(const Corner_table& mesh, const Star& star) {
  Few<Vec3> normals;
  Vec3 nearest{};
  for (const Spoke& spoke : star) {
    const Corners t = mesh.corners(face_of(spoke.corner));
    if (roundness(t) > 1e-7) nearest += normals.emplace_back(normalized(area_normal(t)));
  }
  if (normals.empty()) return {};
  nearest = (1 / static_cast<double>(normals.size())) * nearest;
  const auto lowest = [&] {
    return *std::min_element(normals.begin(), normals.end(), [&](const Vec3& a, const Vec3& b) {
      return dot(a, nearest) < dot(b, nearest);
    });
  };
  for (int i = 0; i < 64 && dot(lowest(), nearest) < 0.98 * dot(nearest, nearest); ++i) {
    const Vec3 toward = lowest() - nearest;
    nearest += std::min(1.0, -dot(nearest, toward) / dot(toward, toward)) * toward;
  }
  return squared_length(nearest) > 1e-6 ? (1 / dot(nearest, nearest)) * nearest : Vec3{};
}

/// Changes a step so that the largest flat faces at the vertex move by exactly one, and so stay
/// flat. A face counts as flat if all of its corners are anchored, as those of a CAD part's planes
/// and prisms are.
Vec3 keeping_planes_flat(Vec3 step, const Corner_table& mesh, const Star& star) {
  // Meeting one more plane takes a step of up to the inverse of this.
  constexpr double least_independence = 0.1;
  Few<std::pair<double, Vec3>> planes;
  for (const Spoke& spoke : star) {
    const Vec3 normal = area_normal(mesh.corners(face_of(spoke.corner)));
    if (mesh.vertices[star.center()].anchored && mesh.vertices[spoke.next].anchored &&
        mesh.vertices[spoke.previous].anchored)
      planes.emplace_back(-length(normal), normalized(normal));
  }
  std::sort(planes.begin(), planes.end());
  Few<Vec3> fixed;
  for (const auto& [size, normal] : planes) {
    Vec3 free = normal;
    for (const Vec3& direction : fixed) free -= dot(free, direction) * direction;
    if (length(free) < least_independence) continue;
    step += ((1 - dot(step, normal)) / dot(free, normal)) * free;
    fixed.push_back(normalized(free));
  }
  return step;
}

Vec3 at_most(const Vec3& step, double size) {
  return length(step) > size ? size * normalized(step) : step;
}

bool push(Collapser& collapser, Index v, const Vec3& step, Workspace& work) {
  collapser.mesh().gather(v, work.stars[0]);
  if (work.stars[0].empty()) return false;
  const Vec3 from = collapser.mesh().position(v);
  return collapser.try_move(v, from + step, work, outward_move) ||
         collapser.try_move(v, from + 0.3 * step, work, outward_move);
}

class Clearer {
 public:
  Clearer(Collapser& collapser, const Enclosure& solid, double distance)
      : collapser_(collapser), mesh_(collapser.mesh()), solid_(solid), distance_(distance) {}

  std::optional<Vec3> run() {
    for (int round = 0;; ++round) {
      collapser_.compact();
      const std::vector<Index> faces = touching_faces();
      if (faces.empty()) return std::nullopt;
      if (round == most_clearing_rounds) return centroid(mesh_.corners(faces[0]));
      std::set<Index> vertices;
      for (const Index f : faces)
        vertices.insert(mesh_.faces[f].vertices.begin(), mesh_.faces[f].vertices.end());
      for (const Index v : vertices) search(v, round);
      if (round % 3 == 2) reconnect(faces, round % 2 == 0);
      checkpoint_closer(0.01);
    }
  }

 private:
  std::vector<Index> touching_faces() const {
    std::vector<std::uint8_t> is_clear(mesh_.faces.size());
    parallel_for(is_clear.size(), 64, [&](std::size_t f) {
      is_clear[f] = solid_.is_clear(mesh_.corners(static_cast<Index>(f))) ? 1 : 0;
    });
    std::vector<Index> faces;
    for (Index f = 0; f < is_clear.size(); ++f) {
      if (is_clear[f] == 0) faces.push_back(f);
    }
    return faces;
  }

  std::size_t touching_at(const Vec3& position) const {
    const Star& star = work_.stars[0];
    return static_cast<std::size_t>(
        std::count_if(star.begin(), star.end(), [&](const Spoke& spoke) {
          return !solid_.is_clear(
              {position, mesh_.position(spoke.next), mesh_.position(spoke.previous)});
        }));
  }

  /// At a saddle no step takes all faces outward, but one within the plane of some may. In a narrow
  /// gap, a step back does.
  void search(Index v, int round) {
    mesh_.gather(v, work_.stars[0]);
    const Star& star = work_.stars[0];
    const Vec3 from = mesh_.position(v);
    std::size_t touching = touching_at(from);
    if (touching == 0) return;
    const Vec3 outward = at_most(distance_ * outward_step(mesh_, star), 3 * distance_);
    if (outward != Vec3{} && touching_at(from + outward) <= touching &&
        collapser_.try_move(v, from + outward, work_, clearing_move))
      return;
    for (std::size_t trial = 0; trial < steps_per_search && touching > 0 && round > 0; ++trial) {
      Vec3 step{};
      for (double& x : step) x = unit_random(++draws_) - 0.5;
      const Vec3 normal =
          normalized(area_normal(mesh_.corners(face_of(star[trial / 2 % star.size()].corner))));
      if (trial % 2 == 0) step -= dot(step, normal) * normal;
      const Vec3 goal = mesh_.representable(
          from + (4 * distance_ * std::pow(0.02, unit_random(++draws_))) * normalized(step));
      if (const std::size_t own = touching_at(goal);
          own < touching && collapser_.try_move(v, goal, work_, clearing_move))
        touching = own;
    }
  }

  /// Small faces that cannot follow go, and long ones get vertices, which bend the hull round a
  /// corner.
  void reconnect(const std::vector<Index>& faces, bool splits) {
    Shape_edits edits(collapser_, {}, infinity);
    for (const Index f : faces) {
      for (const Corner c : corners_of_face(f)) {
        if (!mesh_.faces[f].alive() || solid_.is_clear(mesh_.corners(f))) break;
        const Index a = mesh_.source(c);
        const Index b = mesh_.target(c);
        const double size = length(mesh_.position(a) - mesh_.position(b));
        if (!splits) {
          if (!edits.flip(c)) edits.collapse(a, b, size < 4 * distance_ ? 0 : 1);
        } else if (size > 4 * distance_ && size >= longest_side(mesh_.corners(f))) {
          edits.split(a, b, 0.5);
        }
      }
    }
  }

  Collapser& collapser_;
  const Corner_table& mesh_;
  const Enclosure& solid_;
  double distance_;
  Workspace work_;
  std::uint64_t draws_ = 0;
};

}  // namespace

void inflate(Collapser& collapser, double distance, double reach) {
  const Corner_table& mesh = collapser.mesh();
  Workspace work;
  std::vector<Vec3> goals;
  for (Index v = 0; v < mesh.vertices.size(); ++v) {
    mesh.gather(v, work.stars[0]);
    const Vec3 step = outward_step(mesh, work.stars[0]);
    const Vec3 exact = distance * keeping_planes_flat(step, mesh, work.stars[0]);
    goals.push_back(mesh.position(v) + (length(exact) <= 1.2 * reach && mesh.vertices[v].anchored
                                            ? exact
                                            : at_most(distance * step, reach)));
  }
  for (int left = inflation_steps; left > 0; --left) {
    for (Index v = 0; v < goals.size(); ++v)
      push(collapser, v, (1.0 / left) * (goals[v] - mesh.position(v)), work);
    checkpoint_closer(0.02);
  }
}

std::optional<Vec3> clear_of_solid(Collapser& collapser, const Enclosure& solid, double distance) {
  return Clearer(collapser, solid, distance).run();
}

}  // namespace whittle::internal
