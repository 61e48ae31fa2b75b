// SPDX-License-Identifier: GPL-3.0-or-later
#include "fit/surface_maps.h"

#include <algorithm>
#include <cassert>
#include <numeric>

#include "geometry/triangle.h"
#include "mesh/components.h"
#include "mesh/corner_table.h"
#include "support/parallel.h"

namespace whittle::internal {
namespace {

/// A face under this cosine with a vertex's normal is the other side of a wall.
constexpr double opposed_cosine = -0.5;
/// What such a face, and one of another chart, count as farther: shares of a face's squared size.
constexpr double opposed_penalty = 0.25;
constexpr double foreign_penalty = 0.002;

struct Query {
  Vec3 point;
  /// Zero where a vertex has none, as on a sheet with two sides.
  Vec3 normal;
  Index chart;
};

/// A mesh with the faces at each of its joined vertices.
class Walkable {
 public:
  explicit Walkable(const Mapped_mesh& mesh)
      : mesh_(mesh), ends_(mesh.positions.size() + 1), corners_(3 * mesh.triangles.size()) {
    for (const Triangle& t : mesh.triangles) {
      for (const Index v : t) ++ends_[joined(v) + 1];
    }
    std::partial_sum(ends_.begin(), ends_.end(), ends_.begin());
    for (Index corner = 0; corner < corners_.size(); ++corner)
      corners_[ends_[joined(vertex_at(corner))]++] = corner;
  }

  Index joined(Index v) const { return mesh_.leader.empty() ? v : mesh_.leader[v]; }
  bool is_hub(Index v) const { return ends_[v] - first(v) >= Corner_table::least_hub_valence; }
  Corners corners(Index f) const { return corners_of(mesh_.positions, mesh_.triangles[f]); }
  Index chart_of(Index f) const { return charts.empty() ? 0 : charts[f]; }

  /// Visits the faces at a joined vertex, each with the copy that it has.
  template <class Visit>
  void for_each_face(Index v, const Visit& visit) const {
    for (Index i = first(v); i < ends_[v]; ++i) visit(corners_[i] / 3, vertex_at(corners_[i]));
  }

  /// Nothing for a vertex without faces.
  std::optional<Query> query(Index v) const {
    Vec3 normal{};
    double size = 0;
    Index face = no_index;
    for_each_face(joined(v), [&](Index f, Index copy) {
      if (copy != v) return;
      const Vec3 own = area_normal(corners(face = f));
      normal += own;
      size += squared_length(own);
    });
    if (face == no_index) return std::nullopt;
    return Query{mesh_.positions[v],
                 squared_length(normal) > 0.01 * size ? normalized(normal) : Vec3{},
                 chart_of(face)};
  }

  /// Goes from face to face while that leads nearer.
  Surface_point walk(const Query& query, Index face) const {
    const double scale = square(longest_side(corners(face)));
    Landing best = land(query, face, scale);
    for (Index last = no_index; best.face != last && !is_settled(best);) {
      last = best.face;
      for (const Index v : mesh_.triangles[last]) {
        // The faces across the edges of a hub are also found from their other ends.
        if (is_hub(joined(v))) continue;
        for_each_face(joined(v), [&](Index f, Index /*copy*/) {
          if (f == last || squared_distance_to_box(query.point, corners(f)) >= best.cost) return;
          if (const Landing other = land(query, f, scale); other.cost < best.cost) best = other;
        });
      }
    }
    return {best.face, mesh_.triangles[best.face], best.at.barycentric};
  }

  double cost(const Query& query, Index face, double scale) const {
    return land(query, face, scale).cost;
  }

  /// One a face, or empty.
  std::vector<Index> charts;

 private:
  struct Landing {
    Index face;
    Projection at;
    double cost;
  };

  Index first(Index v) const { return v == 0 ? 0 : ends_[v - 1]; }
  Index vertex_at(Index corner) const { return mesh_.triangles[corner / 3][corner % 3]; }

  Landing land(const Query& query, Index face, double scale) const {
    const Corners t = corners(face);
    const Projection at = project(query.point, t);
    const Vec3 normal = area_normal(t);
    const double agreement = dot(normal, query.normal);
    const bool opposed =
        agreement < 0 && square(agreement) > square(opposed_cosine) * squared_length(normal);
    return {face, at,
            at.squared_distance + scale * ((opposed ? opposed_penalty : 0) +
                                           (chart_of(face) != query.chart ? foreign_penalty : 0))};
  }

  /// Whether the point is far nearer to the face than to its edges.
  bool is_settled(const Landing& landing) const {
    const Corners t = corners(landing.face);
    const Vec3& b = landing.at.barycentric;
    return 4 * landing.cost <=
           square(std::min({b[0], b[1], b[2]}) * roundness(t) * longest_side(t));
  }

  const Mapped_mesh& mesh_;
  std::vector<Index> ends_;
  std::vector<Index> corners_;
};

class Mapper {
 public:
  Mapper(const Mapped_mesh& input, const Mapped_mesh& result, const std::vector<Index>& source_face)
      : input_(input),
        result_(result),
        source_face_(source_face),
        on_input_(input),
        on_result_(result),
        maps_{Surface_map(input.positions.size()), Surface_map(result.positions.size())} {
    if (input.leader.empty() || !input.has_charts) return;
    on_input_.charts = connected_pieces(input.triangles, input.positions.size());
    for (const Index f : source_face) on_result_.charts.push_back(on_input_.charts[f]);
  }

  Surface_maps run() {
    spread();
    map_back();
    return std::move(maps_);
  }

 private:
  /// Maps the copies of a joined vertex, and returns a face that one landed on.
  Index place(Index v, Index start) {
    Index landed = start;
    on_input_.for_each_face(v, [&](Index /*face*/, Index copy) {
      Surface_point& point = maps_.input_on_result[copy];
      if (point.face == Surface_point::nowhere)
        landed = (point = on_result_.walk(*on_input_.query(copy), start)).face;
    });
    return landed;
  }

  void spread() {
    std::vector<Index> face_of(input_.positions.size(), no_index);
    std::vector<Index> wave;
    const auto reach = [&](Index input_face, Index start) {
      for (const Index copy : input_.triangles[input_face]) {
        const Index v = on_input_.joined(copy);
        if (face_of[v] == no_index) face_of[wave.emplace_back(v)] = start;
      }
    };
    for (Index f = 0; f < source_face_.size(); ++f) reach(source_face_[f], f);
    // A hub's neighbours lie far apart, so it passes its face on only to those that no other does.
    std::vector<Index> hubs;
    const auto pass_on = [&](Index v) {
      on_input_.for_each_face(v, [&](Index f, Index /*copy*/) { reach(f, face_of[v]); });
    };
    while (!wave.empty()) {
      std::sort(wave.begin(), wave.end());
      parallel_for(wave.size(), 512,
                   [&](std::size_t i) { face_of[wave[i]] = place(wave[i], face_of[wave[i]]); });
      for (const Index v : std::exchange(wave, {})) {
        if (on_input_.is_hub(v)) {
          hubs.push_back(v);
        } else {
          pass_on(v);
        }
      }
      for (; wave.empty() && !hubs.empty(); hubs.pop_back()) pass_on(hubs.back());
    }
  }

  /// A walk over the fine input ends at the first dent, so it starts at the best vertex that came
  /// near.
  void map_back() {
    std::vector<std::array<Index, 3>> nearest(result_.triangles.size(),
                                              {no_index, no_index, no_index});
    std::vector<Vec3> distances(result_.triangles.size(), {infinity, infinity, infinity});
    for (Index v = 0; v < input_.positions.size(); ++v) {
      const Surface_point& point = maps_.input_on_result[v];
      for (std::size_t k = 0; k < 3 && point.face != Surface_point::nowhere; ++k) {
        const double distance =
            squared_length(input_.positions[v] - result_.positions[point.vertices[k]]);
        if (!(distance < distances[point.face][k])) continue;
        distances[point.face][k] = distance;
        nearest[point.face][k] = v;
      }
    }
    parallel_for(result_.positions.size(), 256, [&](std::size_t i) {
      const auto v = static_cast<Index>(i);
      const std::optional<Query> query = on_result_.query(v);
      if (!query) return;
      std::pair<double, Index> start{infinity, 0};
      double scale = 0;
      on_result_.for_each_face(on_result_.joined(v), [&](Index f, Index copy) {
        if (copy != v) return;
        if (scale == 0) scale = square(longest_side(on_result_.corners(f)));
        const auto offer = [&](Index face) {
          start = std::min(start, {on_input_.cost(*query, face, scale), face});
        };
        offer(source_face_[f]);
        const Triangle& t = result_.triangles[f];
        const Index near = nearest[f][t[0] == v ? 0 : t[1] == v ? 1 : 2];
        if (near == no_index || on_input_.is_hub(on_input_.joined(near))) return;
        bool offered = false;
        on_input_.for_each_face(on_input_.joined(near), [&](Index face, Index own) {
          if (own == near && !std::exchange(offered, true)) offer(face);
        });
      });
      maps_.result_on_input[v] = on_input_.walk(*query, start.second);
    });
  }

  const Mapped_mesh& input_;
  const Mapped_mesh& result_;
  const std::vector<Index>& source_face_;
  Walkable on_input_;
  Walkable on_result_;
  Surface_maps maps_;
};

}  // namespace

Surface_maps map_surfaces(const Mapped_mesh& input, const Mapped_mesh& result,
                          const std::vector<Index>& source_face) {
  assert(source_face.size() == result.triangles.size());
  return Mapper(input, result, source_face).run();
}

}  // namespace whittle::internal
