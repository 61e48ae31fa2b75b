// SPDX-License-Identifier: GPL-3.0-or-later
#include "fit/angle_remeshing.h"

#include <utility>

#include "fit/shape_edits.h"
#include "mesh/rounding.h"
#include "support/hash.h"
#include "support/progress.h"

namespace whittle::internal {
namespace {

/// Other steps leave a little of the error, so that a split, which changes nothing, can always be
/// proved.
constexpr double error_share_of_edits = 0.92;
constexpr int most_refining_rounds = 24;
constexpr int coarsening_rounds = 5;
/// An edge under this share of the error is not split: the angle is then the shape's own, as
/// between two creases.
constexpr double shortest_split = 1.5;
/// Each split also splits what lies on the way to it, up to this many edges.
constexpr int most_splits_for_a_face = 4;

class Angle_remesher {
 public:
  Angle_remesher(Collapser& collapser, const Shape_goal& goal)
      : collapser_(collapser),
        mesh_(collapser.mesh()),
        goal_(goal),
        enough_(std::sin(goal.min_angle) * (1 + 1e-5)),
        edits_(collapser, goal.max_edge, goal.error,
               {Strictness::cautious, planar_tolerance(mesh_.positions())}) {}

  void run() {
    collapser_.restart();
    collapser_.set_strictness(Strictness::strict);
    collapser_.guards().use_share_of_error(error_share_of_edits);
    for (int sweep = 0; sweep < 4; ++sweep) flip_all();
    split_long_edges();
    edits_.mark_all_changed();
    for (int round = 0; round < most_refining_rounds; ++round) {
      if (!mend_faces(true)) break;
    }
    split_long_edges();
    edits_.mark_all_changed();
    for (int round = 0; round < coarsening_rounds; ++round) {
      coarsen();
      mend_faces(false);
    }
    collapser_.compact();
    collapser_.guards().keep_angles(enough_);
  }

 private:
  double length_of(Corner corner) const {
    return length(mesh_.position(mesh_.target(corner)) - mesh_.position(mesh_.source(corner)));
  }
  bool is_bad(Index f) const {
    return mesh_.faces[f].alive() && least_sine(mesh_.corners(f)) < enough_;
  }
  bool has_changed(Index f) const {
    const Triangle& t = mesh_.faces[f].vertices;
    return std::any_of(t.begin(), t.end(), [&](Index v) { return edits_.has_changed(v); });
  }

  /// The shortest first.
  std::array<Corner, 3> edges_of(Index f) const {
    std::array<Corner, 3> edges = corners_of_face(f);
    std::sort(edges.begin(), edges.end(),
              [&](Corner a, Corner b) { return length_of(a) < length_of(b); });
    return edges;
  }

  bool split(Index a, Index b, double share) {
    if (edits_.faces() + mesh_.halfedges_between(a, b).size() > goal_.most_faces) return false;
    collapser_.guards().use_share_of_error(1);
    const bool done = edits_.split(a, b, share);
    collapser_.guards().use_share_of_error(error_share_of_edits);
    if (++splits_ % 256 == 0) checkpoint_closer(0.005);
    return done;
  }

  void flip_all() {
    edits_.next_round();
    mesh_.for_each_corner([&](Corner c) {
      if (has_changed(face_of(c)) && mesh_.source(c) < mesh_.target(c)) edits_.flip(c);
    });
  }

  void split_long_edges() {
    for (std::size_t splits = 1; std::exchange(splits, 0) > 0;) {
      std::vector<std::tuple<double, Index, Index>> edges;
      for (Index f = 0; f < mesh_.faces.size(); ++f) {
        if (!mesh_.faces[f].alive()) continue;
        for (const Corner c : corners_of_face(f)) {
          if (length_of(c) > goal_.max_edge)
            edges.emplace_back(-length_of(c), std::min(mesh_.source(c), mesh_.target(c)),
                               std::max(mesh_.source(c), mesh_.target(c)));
        }
      }
      std::sort(edges.begin(), edges.end());
      double longest = 0;
      for (const auto& [size, a, b] : edges) {
        // The flips after the longest may well remove the shorter ones.
        if (-size < 0.7 * longest) break;
        const double parts = std::ceil(-size / (0.98 * goal_.max_edge));
        if (!split(a, b, std::floor(parts / 2) / parts)) continue;
        longest = std::max(longest, -size);
        ++splits;
      }
    }
  }

  /// The edge that is the longest of both its faces, going on from this one.
  Corner terminal_edge(Index f) const {
    Corner edge = edges_of(f)[2];
    for (Corner other = mesh_.opposite(edge);
         other != no_index && length_of(edges_of(face_of(other))[2]) > length_of(edge);
         other = mesh_.opposite(edge))
      edge = edges_of(face_of(other))[2];
    return edge;
  }

  /// The longest feature edge beside this edge whose diametral sphere holds its middle (Ruppert
  /// 1995), or else the edge itself. A vertex that near to a crease would only be collapsed again.
  Corner encroached_edge(Corner edge) const {
    const auto is_feature = [&](Corner c) {
      return mesh_.is_feature_edge(mesh_.source(c), mesh_.target(c));
    };
    if (is_feature(edge)) return edge;
    const Vec3 middle =
        0.5 * (mesh_.position(mesh_.source(edge)) + mesh_.position(mesh_.target(edge)));
    std::pair<double, Corner> longest{shortest_split * goal_.error, edge};
    for (const Corner side : {edge, mesh_.opposite(edge)}) {
      if (side == no_index) continue;
      for (const Corner c : {next_in_face(side), previous_in_face(side)}) {
        if (is_feature(c) && dot(mesh_.position(mesh_.source(c)) - middle,
                                 mesh_.position(mesh_.target(c)) - middle) < 0)
          longest = std::max(longest, {length_of(c), c});
      }
    }
    return longest.second;
  }

  bool improve(Index f) {
    const std::array<Corner, 3> edges = edges_of(f);
    if (edits_.collapse(mesh_.source(edges[0]), mesh_.target(edges[0]), enough_) ||
        edits_.flip(edges[2]) || edits_.flip(edges[1]))
      return true;
    bool moved = false;
    for (const Index v : Triangle(mesh_.faces[f].vertices))
      moved = (is_bad(f) && edits_.move(v)) || moved;
    return is_bad(f) ? edits_.collapse(mesh_.source(edges[1]), mesh_.target(edges[1]), enough_)
                     : moved;
  }

  bool refine(Index f) {
    const Triangle vertices = mesh_.faces[f].vertices;
    int splits = 0;
    while (splits < most_splits_for_a_face && mesh_.faces[f].vertices == vertices &&
           length_of(edges_of(f)[2]) > shortest_split * goal_.error) {
      const Corner edge = encroached_edge(terminal_edge(f));
      // Exact halves of a rectangle are similar to it, and no flip or move gains on them.
      if (!split(mesh_.source(edge), mesh_.target(edge), 0.42 + 0.16 * unit_random(splits_))) break;
      ++splits;
    }
    return splits > 0;
  }

  /// Returns whether it did anything.
  bool mend_faces(bool may_split) {
    edits_.next_round();
    std::vector<std::pair<double, Index>> worst;
    for (Index f = 0; f < mesh_.faces.size(); ++f) {
      if (is_bad(f) && has_changed(f)) worst.emplace_back(least_sine(mesh_.corners(f)), f);
    }
    std::sort(worst.begin(), worst.end());
    bool any = false;
    for (const auto& [sine, f] : worst) {
      // A face that has changed since waits for the next round.
      if (is_bad(f) &&
          (improve(f) || (may_split && is_bad(f) &&
                          least_sine(mesh_.corners(f)) < 1.05 * sine + 1e-12 && refine(f))))
        any = true;
    }
    checkpoint_closer(0.05);
    return any || !worst.empty();
  }

  void coarsen() {
    edits_.next_round();
    std::vector<std::tuple<double, Index, Index>> edges;
    mesh_.for_each_corner([&](Corner c) {
      if (has_changed(face_of(c)) &&
          (mesh_.source(c) < mesh_.target(c) || mesh_.vertices[mesh_.source(c)].irregular))
        edges.emplace_back(length_of(c), mesh_.source(c), mesh_.target(c));
    });
    std::sort(edges.begin(), edges.end());
    for (const auto& [size, a, b] : edges) {
      if (!edits_.collapse(a, b, std::max(enough_, 0.2))) continue;
      const Index kept = mesh_.vertices[a].alive() ? a : b;
      edits_.flip_around(kept);
      Few<Index> around;
      mesh_.for_each_spoke(kept, [&](const Spoke& spoke) { around.push_back(spoke.next); });
      for (const Index v : around) edits_.move(v);
    }
    checkpoint_closer(0.15);
  }

  Collapser& collapser_;
  Corner_table& mesh_;
  Shape_goal goal_;
  /// The sine of the least angle.
  double enough_;
  Shape_edits edits_;
  std::size_t splits_ = 0;
};

}  // namespace

void remesh(Collapser& collapser, const Shape_goal& goal) { Angle_remesher(collapser, goal).run(); }

}  // namespace whittle::internal
