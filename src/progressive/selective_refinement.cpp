// SPDX-License-Identifier: GPL-3.0-or-later
#include "geometry/triangle.h"
#include "progressive/split_sequence.h"
#include "whittle/progressive.h"

namespace whittle::internal {
namespace {

double angle_between(const Vec3& a, const Vec3& b) {
  return std::atan2(length(cross(a, b)), dot(a, b));
}

}  // namespace

/// Which splits must come before which, and what each would change.
class Split_graph {
 public:
  explicit Split_graph(const Split_sequence& sequence)
      : parent(sequence.splits(), no_index), info(sequence.splits()) {
    std::vector<Triangle> state = sequence.faces;
    std::vector<Index> last_split(state.size(), no_index);
    const auto corners = [&](Index f) {
      return Corners{sequence.position(state[f][0]), sequence.position(state[f][1]),
                     sequence.position(state[f][2])};
    };
    for (Index split = 0; split < sequence.splits(); ++split) {
      if (sequence.parents[split] >= sequence.first_child(0))
        parent[split] = (sequence.parents[split] - sequence.first_child(0)) / 2;
      std::vector<Index> faces;
      Vec2 distances{infinity, infinity};
      Vec3 normal{};
      for (Index i = sequence.levels[split].changes; i < sequence.levels[split + 1].changes; ++i) {
        const Index f = faces.emplace_back(sequence.changes[i].corner / 3);
        needs.push_back(last_split[f]);
        normal += area_normal(corners(f));
        for (Index child = 0; child < 2; ++child)
          distances[child] =
              std::min(distances[child],
                       project(sequence.nodes[sequence.first_child(split) + child], corners(f))
                           .squared_distance);
      }
      Split_info& own =
          info[split] = {sequence.nodes[sequence.parents[split]], 0, normalized(normal), 0,
                         std::sqrt(std::max(distances[0], distances[1]))};
      sequence.apply(split, state);
      for (Index f = sequence.levels[split].faces; f < sequence.levels[split + 1].faces; ++f)
        faces.push_back(f);
      double rise = infinity;
      for (const Index f : faces) {
        last_split[f] = split;
        rise = std::min(rise, project(own.center, corners(f)).squared_distance);
        own.normal_spread =
            std::max(own.normal_spread, angle_between(own.normal, area_normal(corners(f))));
        for (const Vec3& p : corners(f)) own.radius = std::max(own.radius, length(p - own.center));
      }
      own.error = std::max(own.error, std::sqrt(rise));
    }
    for (std::size_t split = sequence.splits(); split-- > 0;) {
      if (parent[split] == no_index) continue;
      const Split_info& own = info[split];
      Split_info& above = info[parent[split]];
      above.radius = std::max(above.radius, own.radius + length(own.center - above.center));
      above.normal_spread =
          std::min(pi, std::max(above.normal_spread,
                                own.normal_spread + angle_between(own.normal, above.normal)));
      above.error = std::max(above.error, own.error);
    }
  }

  /// The split that made each one's node.
  std::vector<Index> parent;
  /// For each change, the split that last touched its face.
  std::vector<Index> needs;
  std::vector<Split_info> info;
};

}  // namespace whittle::internal

namespace whittle {

using namespace internal;

Refinement_predicate refine_region(const Position& center, double radius) {
  return [center, radius](const Split_info& split) {
    return length(split.center - center) <= radius + split.radius;
  };
}

Refinement_predicate refine_view(const View& view) {
  const Vec3 ahead = normalized(view.direction);
  const Vec3 right = normalized(cross(ahead, view.up));
  if (right == Vec3{} || view.width == 0 || view.height == 0 ||
      !(view.field_of_view_degrees > 0 && view.field_of_view_degrees < 180))
    throw Option_error(
        "a view needs a direction that is not up, a size, and an angle between 0 and 180 degrees");
  const double rise = std::tan(radians(view.field_of_view_degrees / 2));
  const double spread = rise * static_cast<double>(view.width) / static_cast<double>(view.height);
  const Vec3 up = cross(right, ahead);
  const std::array<Vec3, 4> outward{normalized(right - spread * ahead),
                                    normalized(-right - spread * ahead),
                                    normalized(up - rise * ahead), normalized(-up - rise * ahead)};
  return [=](const Split_info& split) {
    const Vec3 offset = split.center - view.eye;
    const double distance = length(offset);
    if (distance <= split.radius) return split.error > 0;
    if (std::any_of(outward.begin(), outward.end(),
                    [&](const Vec3& n) { return dot(offset, n) > split.radius; }))
      return false;
    if (!view.refine_back_faces && angle_between(offset, split.normal) + split.normal_spread +
                                           std::asin(split.radius / distance) <
                                       pi / 2)
      return false;
    return split.error * static_cast<double>(view.height) >
           view.pixel_error * 2 * rise * (distance - split.radius);
  };
}

Selective_refinement::Selective_refinement(const Progressive_mesh& mesh)
    : splits_(internal::splits_of(mesh)),
      graph_(std::make_shared<const Split_graph>(*splits_)),
      faces_(splits_->faces),
      applied_(splits_->splits()) {}

std::size_t Selective_refinement::adapt(const Refinement_predicate& wanted,
                                        std::optional<std::size_t> most_steps) {
  const std::size_t count = splits_->splits();
  std::vector<bool> goal(count);
  for (std::size_t split = 0; split < count; ++split)
    goal[split] = (graph_->parent[split] == no_index || goal[graph_->parent[split]]) &&
                  wanted(graph_->info[split]);
  std::size_t steps = 0;
  for (std::size_t split = count; split-- > 0;) {
    for (Index i = splits_->levels[split].changes;
         goal[split] && i < splits_->levels[split + 1].changes; ++i) {
      if (graph_->needs[i] != no_index) goal[graph_->needs[i]] = true;
    }
    if (goal[split] || !applied_[split]) continue;
    if (steps == most_steps) return steps;
    splits_->undo(split, faces_);
    applied_[split] = false;
    ++steps;
  }
  for (std::size_t split = 0; split < count && steps != most_steps; ++split) {
    if (!goal[split] || applied_[split]) continue;
    splits_->apply(split, faces_);
    applied_[split] = true;
    ++steps;
  }
  return steps;
}

Scene Selective_refinement::scene() const {
  std::vector<Index> present;
  for (std::size_t level = 0; level < splits_->levels.size(); ++level) {
    for (Index f = level == 0 ? 0 : splits_->levels[level - 1].faces;
         (level == 0 || applied_[level - 1]) && f < splits_->levels[level].faces; ++f)
      present.push_back(f);
  }
  return internal::scene_of(splits_->scene(faces_, std::move(present)));
}

}  // namespace whittle
