// SPDX-License-Identifier: GPL-3.0-or-later
#include "fit/angle_remeshing.h"

#include <set>
#include <utility>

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
constexpr int most_worsening_rounds = 3;
/// A face whose sine is within this logarithm of the goal gains nothing by being halved.
constexpr double slight_deficit = 0.35;
/// At a count: the shares of the bound that steps may add, in turn.
constexpr std::array error_shares_at_a_count{0.03, 0.15, 1.0};
constexpr std::size_t faces_to_mend_one = 8;
constexpr int filling_rounds = 8;
/// A face on a locked edge that is too long keeps long sides, rather than an angle under this sine.
constexpr double least_sine_at_a_lock = 0.26;
/// To mend an angle under this sine, of 12 degrees, corners and planes give way within the error.
constexpr double sine_of_a_sliver = 0.21;
constexpr int most_rescue_rounds = 20;
/// After so many rounds of grading, the angles that it spoils are no longer mended, so that it
/// ends.
constexpr int mended_grading_rounds = 4;
constexpr int most_grading_rounds = 24;

class Angle_remesher {
 public:
  Angle_remesher(Collapser& collapser, const Shape_goal& goal)
      : collapser_(collapser),
        mesh_(collapser.mesh()),
        goal_(goal),
        enough_(std::sin(goal.min_angle) * (1 + 1e-5)),
        edits_(collapser, goal.edges, goal.error,
               {Strictness::cautious, planar_tolerance(mesh_.positions())}) {}

  void run() {
    collapser_.restart();
    collapser_.set_strictness(Strictness::strict);
    collapser_.guards().use_share_of_error(error_share_of_edits);
    collapser_.join_corners_within(goal_.corner_reach);
    goal_.spends_faces ? remesh_to_count() : remesh_within_bound();
    collapser_.compact();
    collapser_.guards().keep_angles(enough_);
  }

 private:
  void remesh_within_bound() {
    for (int sweep = 0; sweep < 4; ++sweep) flip_all();
    split_long_edges();
    refine_all();
    split_long_edges();
    edits_.mark_all_changed();
    for (int round = 0; round < coarsening_rounds; ++round) {
      coarsen(0);
      mend_faces(false);
    }
    rescue_slivers();
    if (goal_.min_angle > 0) grade();
  }

  bool is_sliver(Index f) const {
    return mesh_.faces[f].alive() &&
           least_sine(mesh_.corners(f)) < std::min(enough_, sine_of_a_sliver);
  }

  bool rescue(Index f) {
    bool any = is_sliver(f) && improve(f);
    for (const Index v : Triangle(mesh_.faces[f].vertices))
      any = (is_sliver(f) && edits_.move_freely(v, f)) || any;
    return (is_sliver(f) && edits_.faces() + 2 <= goal_.most_faces &&
            edits_.flatten(edges_of(f)[2], enough_)) ||
           any;
  }

  void rescue_slivers() {
    std::size_t fewest = no_index;
    for (int round = 0; round < most_rescue_rounds && goal_.corner_reach > 0; ++round) {
      std::vector<Index> slivers;
      for (Index f = 0; f < mesh_.faces.size(); ++f) {
        if (is_sliver(f)) slivers.push_back(f);
      }
      // Where nothing can give way, splits only multiply them.
      fewest = std::min(fewest, slivers.size());
      if (slivers.size() > 2 * fewest + 4) break;
      checkpoint_closer(0.01);
      bool any = false;
      for (const Index f : slivers) any = rescue(f) || any;
      if (any) continue;
      // Within the same error, shorter sides can be spread to a wider angle.
      for (const Index f : slivers) any = (is_sliver(f) && refine(f)) || any;
      if (!any) break;
      mend_faces(false);
    }
  }

  /// Splits the edges that are far longer than another at the same vertex.
  void grade() {
    for (int round = 0; round < most_grading_rounds; ++round) {
      std::vector<double> shortest(mesh_.vertices.size(), infinity);
      mesh_.for_each_corner([&](Corner c) {
        for (const Index v : {mesh_.source(c), mesh_.target(c)})
          shortest[v] = std::min(shortest[v], std::max(length_of(c), goal_.error));
      });
      std::vector<std::tuple<double, Index, Index>> edges;
      mesh_.for_each_corner([&](Corner c) {
        const auto [a, b] = std::minmax({mesh_.source(c), mesh_.target(c)}, [&](Index u, Index v) {
          return std::pair(shortest[u], u) < std::pair(shortest[v], v);
        });
        if (length_of(c) > most_growth_at_a_vertex * shortest[a])
          edges.emplace_back(-length_of(c), a, b);
      });
      std::sort(edges.begin(), edges.end());
      edits_.next_round();
      bool any = false;
      for (const auto& [size, a, b] : edges) any = split(a, b, 0.45) || any;
      if (!any) break;
      if (round >= mended_grading_rounds) continue;
      mend_faces(true);
      mend_faces(false);
      rescue_slivers();
    }
  }

  /// The bound may be far wider than the mesh needs, so the steps of least error go first.
  void remesh_to_count() {
    for (const double share : error_shares_at_a_count) {
      edits_.set_error(share * goal_.error);
      edits_.mark_all_changed();
      flip_all();
      refine_all();
    }
    // Faces that are good enough make room for those that are not.
    for (int round = 0; round < coarsening_rounds && edits_.faces() + 2 > goal_.most_faces;
         ++round) {
      const std::size_t wanted = std::min(edits_.faces(), faces_to_mend_one * deficit().faces);
      if (wanted == 0) break;
      edits_.mark_all_changed();
      coarsen(edits_.faces() - wanted);
      refine_all();
    }
    for (int round = 0; round < filling_rounds && edits_.faces() + 2 <= goal_.most_faces; ++round) {
      split_bent_edges();
      refine_all();
    }
  }

  struct Deficit {
    std::size_t faces = 0;
    /// Of the logarithms of how many times their least sines are too small.
    double sum = 0;
  };
  Deficit deficit() const {
    Deficit found;
    for (Index f = 0; f < mesh_.faces.size(); ++f) {
      if (!is_bad(f)) continue;
      ++found.faces;
      found.sum += std::log(enough_ / std::max(1e-9, least_sine(mesh_.corners(f))));
    }
    return found;
  }

  /// Where the bound lets no vertex move, splits can make more faces that are nearly good than they
  /// mend, without end. So they stop once that has gone on for some rounds.
  void refine_all() {
    edits_.mark_all_changed();
    double last = infinity;
    for (int round = 0, worse = 0; round < most_refining_rounds; ++round) {
      if (worse < most_worsening_rounds) {
        const Deficit now = deficit();
        const bool is_worse =
            now.sum > 1.1 * last && now.sum < slight_deficit * static_cast<double>(now.faces);
        worse = is_worse ? worse + 1 : 0;
        last = now.sum;
      }
      if (!mend_faces(worse < most_worsening_rounds)) break;
    }
  }

  /// Spends the faces that the count has left on the edges that cut off most of the surface.
  void split_bent_edges() {
    std::vector<std::tuple<double, Index, Index>> edges;
    const auto normal = [&](Corner c) {
      return normalized(area_normal(mesh_.corners(face_of(c))));
    };
    mesh_.for_each_corner([&](Corner c) {
      const Corner other = mesh_.opposite(c);
      if (other == no_index || c > other || c != edges_of(face_of(c))[2]) return;
      edges.emplace_back(-square(length_of(c)) * length(normal(c) - normal(other)), mesh_.source(c),
                         mesh_.target(c));
    });
    std::sort(edges.begin(), edges.end());
    // The rest is for mending what these splits spoil.
    const std::size_t enough = edits_.faces() + (goal_.most_faces - edits_.faces() + 2) / 2;
    for (const auto& [bend, a, b] : edges) {
      if (edits_.faces() < enough) split(a, b, 0.5);
    }
  }

  double length_of(Corner corner) const {
    return length(mesh_.position(mesh_.target(corner)) - mesh_.position(mesh_.source(corner)));
  }
  /// How many times as long as it may be an edge is.
  double excess_of(Corner corner) const {
    return length_of(corner) / goal_.edges.between(mesh_.position(mesh_.source(corner)),
                                                   mesh_.position(mesh_.target(corner)));
  }
  bool is_feature(Corner c) const {
    return mesh_.is_feature_edge(mesh_.source(c), mesh_.target(c));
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

  /// Splitting the sides of a face on a long edge that must stay would go on until the face had no
  /// height left. So those stay too.
  bool must_stay_long(Index a, Index b, double share) {
    const Vec3 middle = mesh_.position(a) + share * (mesh_.position(b) - mesh_.position(a));
    for (const Corner c : mesh_.halfedges_between(a, b)) {
      for (const Corner side : {next_in_face(c), previous_in_face(c)}) {
        const Index u = mesh_.source(side);
        const Index v = mesh_.target(side);
        const bool stays = (mesh_.vertices[u].locked && mesh_.vertices[v].locked) ||
                           long_edges_.count(std::minmax(u, v)) > 0;
        if (!stays || excess_of(side) <= 1 ||
            least_sine({mesh_.position(u), mesh_.position(v), middle}) >= least_sine_at_a_lock)
          continue;
        long_edges_.insert(std::minmax(a, b));
        return true;
      }
    }
    return false;
  }

  void split_long_edges() {
    for (std::size_t splits = 1; std::exchange(splits, 0) > 0;) {
      std::vector<std::tuple<double, Index, Index>> edges;
      for (Index f = 0; f < mesh_.faces.size(); ++f) {
        if (!mesh_.faces[f].alive()) continue;
        for (const Corner c : corners_of_face(f)) {
          if (excess_of(c) > 1)
            edges.emplace_back(-length_of(c), std::min(mesh_.source(c), mesh_.target(c)),
                               std::max(mesh_.source(c), mesh_.target(c)));
        }
      }
      std::sort(edges.begin(), edges.end());
      double longest = 0;
      for (const auto& [size, a, b] : edges) {
        // The flips after the longest may well remove the shorter ones.
        if (-size < 0.7 * longest) break;
        const double parts =
            std::ceil(-size / (0.98 * goal_.edges.between(mesh_.position(a), mesh_.position(b))));
        const double share = std::floor(parts / 2) / parts;
        if (must_stay_long(a, b, share) || !split(a, b, share)) continue;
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

  /// Whether its least angle lies between two creases, so that no split widens it.
  bool is_corner(Index f) const {
    const std::array<Corner, 3> edges = edges_of(f);
    return is_feature(edges[1]) && is_feature(edges[2]) && !is_feature(edges[0]);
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
          (improve(f) || (may_split && is_bad(f) && !is_corner(f) &&
                          least_sine(mesh_.corners(f)) < 1.05 * sine + 1e-12 && refine(f))))
        any = true;
    }
    checkpoint_closer(0.05);
    return any || !worst.empty();
  }

  void coarsen(std::size_t least_faces) {
    edits_.next_round();
    std::vector<std::tuple<double, Index, Index>> edges;
    mesh_.for_each_corner([&](Corner c) {
      if (has_changed(face_of(c)) &&
          (mesh_.source(c) < mesh_.target(c) || mesh_.vertices[mesh_.source(c)].irregular))
        edges.emplace_back(length_of(c), mesh_.source(c), mesh_.target(c));
    });
    std::sort(edges.begin(), edges.end());
    for (const auto& [size, a, b] : edges) {
      if (edits_.faces() <= least_faces) break;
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
  std::set<std::pair<Index, Index>> long_edges_;
};

}  // namespace

void remesh(Collapser& collapser, const Shape_goal& goal) { Angle_remesher(collapser, goal).run(); }

}  // namespace whittle::internal
