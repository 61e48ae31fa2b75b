// SPDX-License-Identifier: GPL-3.0-or-later
#include "certify/chart_guard.h"

#define BOOST_ALLOW_DEPRECATED_HEADERS  // Boost.Geometry 1.74 includes one of its own.
#include <boost/geometry/algorithms/comparable_distance.hpp>
#include <boost/geometry/algorithms/equals.hpp>
#include <boost/geometry/geometries/box.hpp>
#include <boost/geometry/geometries/point.hpp>
#include <boost/geometry/index/rtree.hpp>
#include <boost/geometry/strategies/strategies.hpp>

#include "mesh/adjacency.h"
#include "mesh/attribute_table.h"
#include "support/disjoint_sets.h"
#include "support/few.h"

namespace whittle::internal {
namespace {

namespace bgi = boost::geometry::index;
using Uv_point = boost::geometry::model::point<double, 2, boost::geometry::cs::cartesian>;
using Uv_box = boost::geometry::model::box<Uv_point>;

/// An overlap under this width is the rounding of a float, and a sixtieth of a texel at most.
constexpr double uv_rounding = 1e-6;
/// More charts than this on top of each other are a tiling material, not part of an atlas.
constexpr std::size_t most_stacked_charts = 16;

struct Border {
  Vec2 from;
  Vec2 to;
  Index chart;
  /// The mesh's vertices at its ends, when it was made.
  std::array<Index, 2> ends;
};

Uv_box box_between(const Vec2& a, const Vec2& b) {
  return {{std::min(a[0], b[0]), std::min(a[1], b[1])},
          {std::max(a[0], b[0]), std::max(a[1], b[1])}};
}

struct Same_border {
  bool operator()(const std::pair<Uv_box, Border>& a, const std::pair<Uv_box, Border>& b) const {
    return a.second.from == b.second.from && a.second.to == b.second.to &&
           a.second.chart == b.second.chart;
  }
};

using Border_entry = std::pair<Uv_box, Border>;
using Border_tree =
    bgi::rtree<Border_entry, bgi::linear<8>, bgi::indexable<Border_entry>, Same_border>;

Border_entry entry_of(const Border& border) {
  return {box_between(border.from, border.to), border};
}

Border_tree tree_of(const std::vector<Border>& borders) {
  std::vector<Border_entry> entries(borders.size());
  std::transform(borders.begin(), borders.end(), entries.begin(), entry_of);
  return Border_tree(entries);
}

/// How far `p` lies to the left of the line from `a` to `b`.
double left_of(const Vec2& a, const Vec2& b, const Vec2& p) {
  const double size = std::sqrt(square(b[0] - a[0]) + square(b[1] - a[1]));
  return size > 0 ? signed_area(a.data(), b.data(), p.data()) / size : 0;
}

bool straddles(const Border& line, const Vec2& p, const Vec2& q) {
  const auto [least, most] =
      std::minmax({left_of(line.from, line.to, p), left_of(line.from, line.to, q)});
  return std::min(-least, most) > uv_rounding;
}

bool borders_cross(const Border& a, const Border& b) {
  return straddles(a, b.from, b.to) && straddles(b, a.from, a.to);
}

bool enters(const Border& border, const std::array<Vec2, 3>& t) {
  const double sign = signed_area(t[0].data(), t[1].data(), t[2].data()) < 0 ? -1 : 1;
  for (std::size_t k = 0; k < 3; ++k) {
    const Vec2& a = t[k];
    const Vec2& b = t[next_corner(k)];
    if (std::max(sign * left_of(a, b, border.from), sign * left_of(a, b, border.to)) <= uv_rounding)
      return false;
  }
  return straddles(border, t[0], t[1]) || straddles(border, t[1], t[2]) ||
         straddles(border, t[2], t[0]);
}

/// The borders of a mesh, each with its face in place of a chart. `join` gets the faces across the
/// other edges.
template <class Join>
std::vector<Border> borders_of(const Wedge_mesh& mesh, const Attribute& texcoords,
                               const Join& join) {
  const Adjacency adjacency(mesh.triangles, mesh.positions.size());
  const auto at = [&](Halfedge h) {
    const double* row = row_of(texcoords, mesh.wedges[h / 3][h % 3]);
    return Vec2{row[0], row[1]};
  };
  std::vector<Border> borders;
  for (Halfedge h = 0; h < adjacency.halfedges(); ++h) {
    const Halfedge next = Adjacency::next(h);
    const auto is_twin = [&](Halfedge other) {
      return adjacency.source(other) != adjacency.source(h) && at(other) == at(next) &&
             at(Adjacency::next(other)) == at(h);
    };
    Halfedge other = adjacency.around(h);
    for (std::size_t step = 0; other != h && !is_twin(other) && step < most_stacked_charts; ++step)
      other = adjacency.around(other);
    if (is_twin(other)) {
      join(h / 3, other / 3);
    } else if (at(h) != at(next)) {
      borders.push_back({at(h), at(next), h / 3, {adjacency.source(h), adjacency.target(h)}});
    }
  }
  return borders;
}

}  // namespace

struct Chart_guard::State {
  struct Charts {
    std::vector<Index> of_face;
    /// By chart: how many lie on each other in it, where one that overlaps itself counts as two.
    std::vector<Index> layers;
  };

  std::shared_ptr<const Charts> charts;
  Border_tree tree;

  bool is_guarded(Index chart) const { return charts->layers[chart] <= most_stacked_charts; }
  bool may_overlap(Index a, Index b) const { return a == b && charts->layers[a] > 1; }

  /// The borders among the faces' edges at the centers.
  Few<Border> borders_at(const std::array<Index, 2>& centers,
                         const std::vector<Mapped_face>& faces) const {
    Few<Border> edges;
    for (const Mapped_face& face : faces) {
      for (std::size_t k = 0; k < 3; ++k) {
        const std::size_t next = next_corner(k);
        const auto is_center = [&](Index v) { return v == centers[0] || v == centers[1]; };
        if (face.points[k] != face.points[next] &&
            (is_center(face.vertices[k]) || is_center(face.vertices[next])))
          edges.push_back({face.points[k],
                           face.points[next],
                           charts->of_face[face.source],
                           {face.vertices[k], face.vertices[next]}});
      }
    }
    Few<Border> borders;
    for (const Border& edge : edges) {
      const auto is_twin = [&](const Border& other) {
        return other.ends == std::array{edge.ends[1], edge.ends[0]} && other.from == edge.to &&
               other.to == edge.from;
      };
      if (is_guarded(edge.chart) && std::none_of(edges.begin(), edges.end(), is_twin))
        borders.push_back(edge);
    }
    return borders;
  }

  /// Whether a border enters one of the faces, if `removed` were replaced by `added`.
  bool is_entered(const std::vector<Mapped_face>& faces, const Few<Border>& removed,
                  const Few<Border>& added) const {
    return std::any_of(faces.begin(), faces.end(), [&](const Mapped_face& face) {
      const Index chart = charts->of_face[face.source];
      if (!is_guarded(chart)) return false;
      const auto intrudes = [&](const Border& border) {
        return !may_overlap(chart, border.chart) && enters(border, face.points);
      };
      const auto stays_and_intrudes = [&](const Border_entry& entry) {
        return intrudes(entry.second) &&
               std::none_of(removed.begin(), removed.end(), [&](const Border& gone) {
                 return Same_border()(entry, entry_of(gone));
               });
      };
      const std::array<Vec2, 3>& p = face.points;
      const Uv_box box = box_between(
          {std::min({p[0][0], p[1][0], p[2][0]}), std::min({p[0][1], p[1][1], p[2][1]})},
          {std::max({p[0][0], p[1][0], p[2][0]}), std::max({p[0][1], p[1][1], p[2][1]})});
      Few<Border_entry> found;
      return std::any_of(added.begin(), added.end(), intrudes) ||
             tree.query(bgi::intersects(box) && bgi::satisfies(stays_and_intrudes),
                        std::back_inserter(found)) > 0;
    });
  }
};

Chart_guard::Chart_guard(const Wedge_mesh& original, const Attribute& texcoords)
    : state_(std::make_unique<State>()) {
  Disjoint_sets sets(original.triangles.size());
  std::vector<Border> borders =
      borders_of(original, texcoords, [&](Index f, Index g) { sets.unite(f, g); });
  State::Charts charts{sets.numbered(), {}};
  for (Border& border : borders) border.chart = charts.of_face[border.chart];
  const std::size_t count =
      charts.of_face.empty() ? 0
                             : *std::max_element(charts.of_face.begin(), charts.of_face.end()) + 1;

  Disjoint_sets stacks(count);
  std::vector<bool> overlaps(count);
  const auto stack = [&](const Border& a, const Border& b) {
    stacks.unite(a.chart, b.chart);
    overlaps[a.chart] = overlaps[b.chart] = true;
  };
  // Charts that abut run along a common border against each other, and those that coincide alike.
  // A mirrored copy has the other winding, and so looks like the first.
  const auto side_of = [&](const Border& b) { return std::minmax(b.from, b.to); };
  std::sort(borders.begin(), borders.end(),
            [&](const Border& a, const Border& b) { return side_of(a) < side_of(b); });
  std::vector<double> winding(count);
  for (const Border& b : borders) winding[b.chart] += b.from[0] * b.to[1] - b.from[1] * b.to[0];
  std::vector<Border> distinct;
  for (std::size_t first = 0, last = 0; first < borders.size(); first = last) {
    std::array<const Border*, 2> at_side{};
    for (; last < borders.size() && side_of(borders[last]) == side_of(borders[first]); ++last) {
      const Border& border = borders[last];
      const Border*& known =
          at_side[(border.from < border.to) == (winding[border.chart] > 0) ? 0 : 1];
      if (known != nullptr) stack(*known, border);
      if (known == nullptr) distinct.push_back(*(known = &border));
    }
  }
  const Border_tree all = tree_of(distinct);
  for (const Border& border : distinct) {
    std::size_t found = 0;
    for (auto other = all.qbegin(bgi::intersects(box_between(border.from, border.to)));
         other != all.qend() && found <= most_stacked_charts; ++other) {
      if (!borders_cross(border, other->second)) continue;
      stack(border, other->second);
      ++found;
    }
  }

  charts.layers.resize(count);
  for (Index chart = 0; chart < count; ++chart) ++charts.layers[stacks.find(chart)];
  for (Index chart = 0; chart < count; ++chart)
    charts.layers[chart] = std::max(charts.layers[chart], overlaps[chart] ? 2U : 1U);
  for (Index& chart : charts.of_face) chart = stacks.find(chart);
  state_->charts = std::make_shared<const State::Charts>(std::move(charts));
  for (Border& border : borders) border.chart = stacks.find(border.chart);
  borders.erase(std::remove_if(borders.begin(), borders.end(),
                               [&](const Border& b) { return !state_->is_guarded(b.chart); }),
                borders.end());
  state_->tree = tree_of(borders);
}

Chart_guard::Chart_guard(const Chart_guard& other)
    : state_(std::make_unique<State>(*other.state_)) {}
Chart_guard::~Chart_guard() = default;

Chart_guard& Chart_guard::operator=(const Chart_guard& other) {
  if (this != &other) *state_ = *other.state_;
  return *this;
}

std::vector<Index> Chart_guard::border_vertices() const {
  std::vector<Index> vertices;
  for (const Border_entry& entry : state_->tree)
    vertices.insert(vertices.end(), entry.second.ends.begin(), entry.second.ends.end());
  return vertices;
}

bool Chart_guard::allows(const Chart_change& change) const {
  const Few<Border> added = state_->borders_at(change.centers, change.new_faces);
  const Few<Border> removed = state_->borders_at(change.centers, change.old_faces);
  // A chart may lie wholly inside another from the start.
  return (added.empty() && removed.empty()) ||
         !state_->is_entered(change.new_faces, removed, added) ||
         state_->is_entered(change.old_faces, {}, {});
}

void Chart_guard::commit(const Chart_change& change) {
  for (const Border& border : state_->borders_at(change.centers, change.old_faces))
    state_->tree.remove(entry_of(border));
  for (const Border& border : state_->borders_at(change.centers, change.new_faces))
    state_->tree.insert(entry_of(border));
}

bool Chart_guard::finds_overlap(const Reduced_mesh& result, const Attribute& texcoords) const {
  std::vector<Border> borders;
  for (Border border : borders_of(result.mesh, texcoords, [](Index /*f*/, Index /*g*/) {})) {
    border.chart = state_->charts->of_face[result.source_face[border.chart]];
    if (state_->is_guarded(border.chart)) borders.push_back(border);
  }
  const Border_tree tree = tree_of(borders);
  return std::any_of(borders.begin(), borders.end(), [&](const Border& border) {
    return std::any_of(tree.qbegin(bgi::intersects(box_between(border.from, border.to))),
                       tree.qend(), [&](const Border_entry& other) {
                         return !state_->may_overlap(border.chart, other.second.chart) &&
                                borders_cross(border, other.second);
                       });
  });
}

}  // namespace whittle::internal
