// SPDX-License-Identifier: GPL-3.0-or-later
#include "certify/chart_guard.h"

#include "support/few.h"

namespace whittle::internal {
namespace {

/// More charts than this on top of each other are a tiling material, not part of an atlas.
constexpr std::size_t most_stacked_charts = 16;

/// The ground that a border sweeps as one of its ends moves: a triangle that turns left, whose
/// first side is the border, and whose last corner is where the end goes.
struct Sweep {
  std::array<Vec2, 3> corners;
  Index chart;

  bool is_blocked_by(const Chart_border& border) const {
    const auto& [p, q] = border.points;
    const Uv_line base(corners[0], corners[1]);
    const double highest = std::max(base.left(p), base.left(q));
    if (highest < -base.rounding()) return false;
    // A chart that abuts has its border along the base, and is entered at once.
    if (highest <= base.rounding())
      return std::min(base.left(p), base.left(q)) >= -base.rounding() &&
             std::max(base.ahead(p), base.ahead(q)) > base.rounding() &&
             std::min(base.ahead(p), base.ahead(q)) < base.ahead(corners[1]) - base.rounding();
    for (std::size_t k = 1; k < 3; ++k) {
      const Uv_line side(corners[k], corners[(k + 1) % 3]);
      if (std::max(side.left(p), side.left(q)) <= side.rounding()) return false;
    }
    const Uv_line line(p, q);
    return line.separates(corners[0], corners[1]) || line.separates(corners[1], corners[2]) ||
           line.separates(corners[2], corners[0]);
  }
};

}  // namespace

Chart_guard::Chart_guard(const Wedge_mesh& original, const Attribute& texcoords) {
  Chart_layout layout(original, texcoords);
  std::vector<Index> layers = layout.join_stacks(most_stacked_charts);
  charts_ =
      std::make_shared<const Charts>(Charts{std::move(layout.chart_of_face), std::move(layers)});
  borders_ = std::move(layout.borders);
  borders_.erase(std::remove_if(borders_.begin(), borders_.end(),
                                [&](const Chart_border& b) { return !is_guarded(b.chart); }),
                 borders_.end());
  if (!borders_.empty()) first_end_.assign(original.positions.size(), no_index);
  next_end_.resize(2 * borders_.size());
  std::vector<Rectangle> boxes(borders_.size());
  for (Index i = 0; i < borders_.size(); ++i) {
    boxes[i] = borders_[i].box();
    link(i, 0);
    link(i, 1);
  }
  tree_ = Rectangle_tree(boxes);
}

bool Chart_guard::is_guarded(Index chart) const {
  return charts_->layers[chart] <= most_stacked_charts;
}

void Chart_guard::link(Index border, std::size_t end) {
  const Index vertex = borders_[border].ends[end];
  if (vertex >= first_end_.size()) first_end_.resize(vertex + 1, no_index);
  const auto own = static_cast<Index>(2 * border + end);
  next_end_[own] = std::exchange(first_end_[vertex], own);
}

void Chart_guard::unlink(Index border, std::size_t end) {
  Index* at = &first_end_[borders_[border].ends[end]];
  while (*at != 2 * border + end) at = &next_end_[*at];
  *at = next_end_[*at];
}

void Chart_guard::trace(const std::array<Index, 2>& vertices, const std::vector<Row_change>& rows,
                        std::size_t column, Change& change) const {
  change.vertices = vertices;
  change.borders.clear();
  const auto follow = [&](Chart_border& border, std::size_t end) {
    Vec2& point = border.points[end];
    for (const Row_change& row : rows) {
      if (row.vertex != border.ends[end] || Vec2{row.from[column], row.from[column + 1]} != point)
        continue;
      point = {row.to[column], row.to[column + 1]};
      break;
    }
    border.ends[end] = vertices[0];
  };
  for (std::size_t k = 0; k < (vertices[0] == vertices[1] ? 1U : 2U); ++k) {
    for (Index at = first_end_at(vertices[k]); at != no_index; at = next_end_[at]) {
      const bool joins_both = borders_[at / 2].ends[1 - at % 2] == vertices[1 - k];
      if (joins_both && k == 1) continue;
      Chart_border& border = change.borders.emplace_back(at / 2, borders_[at / 2]).second;
      follow(border, at % 2);
      if (joins_both) follow(border, 1 - at % 2);
    }
  }
}

bool Chart_guard::allows(const Change& change) const {
  Few<Sweep> sweeps;
  for (const auto& [number, moved] : change.borders) {
    const Chart_border& old = borders_[number];
    const Vec2& goal = moved.points[moved.ends[0] == change.vertices[0] ? 0 : 1];
    const Uv_line line(old.points[0], old.points[1]);
    const double left = line.left(goal);
    if (std::abs(left) <= line.rounding() || left * old.side > 0) continue;
    sweeps.push_back(
        {{old.points[left > 0 ? 0 : 1], old.points[left > 0 ? 1 : 0], goal}, old.chart});
  }
  const auto is_moved = [&](const Chart_border& border) {
    return std::any_of(border.ends.begin(), border.ends.end(),
                       [&](Index v) { return v == change.vertices[0] || v == change.vertices[1]; });
  };
  // Those with one goal lie side by side, and share a search.
  while (!sweeps.empty()) {
    const Vec2 goal = sweeps.back().corners[2];
    const auto first = std::partition(sweeps.begin(), sweeps.end(),
                                      [&](const Sweep& s) { return s.corners[2] != goal; });
    Rectangle box;
    std::for_each(first, sweeps.end(), [&](const Sweep& sweep) {
      for (const Vec2& corner : sweep.corners) box.add(corner);
    });
    const auto blocks = [&](const Chart_border& border) {
      return std::any_of(first, sweeps.end(), [&](const Sweep& sweep) {
        return !may_overlap(sweep.chart, border.chart) && sweep.is_blocked_by(border);
      });
    };
    for (const auto& [number, moved] : change.borders) {
      if (moved.points[0] != goal && moved.points[1] != goal && blocks(moved)) return false;
    }
    if (tree_.any_meeting(
            box, [&](std::size_t i) { return !is_moved(borders_[i]) && blocks(borders_[i]); }))
      return false;
    sweeps.erase(first, sweeps.end());
  }
  return true;
}

void Chart_guard::commit(const Change& change) {
  if (change.borders.empty()) return;
  for (const Index v : change.vertices) {
    if (v < first_end_.size()) first_end_[v] = no_index;
  }
  for (const auto& [number, moved] : change.borders) {
    const Chart_border& border = borders_[number] = moved;
    // Where a face dies between two borders, they fall on each other and bound nothing.
    const auto is_twin = [&](const std::pair<Index, Chart_border>& other) {
      return other.second.ends[0] == border.ends[1] && other.second.ends[1] == border.ends[0] &&
             other.second.points[0] == border.points[1] &&
             other.second.points[1] == border.points[0];
    };
    const bool dies = border.ends[0] == border.ends[1] ||
                      std::any_of(change.borders.begin(), change.borders.end(), is_twin);
    const std::size_t end = border.ends[0] == change.vertices[0] ? 0 : 1;
    if (!dies) link(number, end);
    if (dies && border.ends[0] != border.ends[1]) unlink(number, 1 - end);
    tree_.move(number, dies ? Rectangle() : border.box());
  }
}

bool Chart_guard::finds_overlap(const Reduced_mesh& result, const Attribute& texcoords) const {
  Chart_layout layout(result.mesh, texcoords);
  std::vector<Chart_border>& borders = layout.borders;
  std::vector<Rectangle> boxes(borders.size());
  for (std::size_t i = 0; i < borders.size(); ++i) {
    borders[i].chart = charts_->of_face[result.source_face[layout.border_faces[i]]];
    if (is_guarded(borders[i].chart)) boxes[i] = borders[i].box();
  }
  const Rectangle_tree tree(boxes);
  for (std::size_t i = 0; i < borders.size(); ++i) {
    const auto crosses = [&](std::size_t j) {
      return !may_overlap(borders[i].chart, borders[j].chart) &&
             borders_cross(borders[i], borders[j]);
    };
    if (tree.any_meeting(boxes[i], crosses)) return true;
  }
  return false;
}

}  // namespace whittle::internal
