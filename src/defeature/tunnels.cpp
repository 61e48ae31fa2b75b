// SPDX-License-Identifier: GPL-3.0-or-later
#include <map>
#include <set>

#include "defeature/tunnel_loops.h"
#include "defeature/workpiece.h"

namespace whittle::internal {
namespace {

/// How much of the surface around a tunnel's waist goes with it, from the most to the least.
enum class Extent { recess, wall, waist };

/// A tube of faces that grows both ways from a ring, and stays a tube.
class Band {
 public:
  Band(const Patch_surface& surface, const Ring& waist, double size, Extent extent,
       const std::vector<bool>& blocked)
      : surface_(surface),
        waist_(waist),
        radius_(std::max(0.6 * waist.diameter, std::min(0.5 * size, 1.3 * waist.diameter))),
        extent_(extent),
        blocked_(blocked) {
    for (const Halfedge h : waist.halfedges) {
      on_waist_.insert(surface.vertex(h));
      fronts_[0][surface.vertex(h)] = h;
      fronts_[1][surface.vertex(surface.across(h))] = surface.across(h);
    }
    vertices_ = on_waist_;
    for (bool grew = true; grew;) {
      grew = advance(fronts_[0]);
      grew |= advance(fronts_[1]);
    }
  }

  const std::set<Index>& vertices() const { return vertices_; }

  /// Empty if the two ends still touch.
  std::optional<Excision> excision(double planar_tolerance, Cap_style style) const {
    if (std::any_of(fronts_[0].begin(), fronts_[0].end(),
                    [&](const auto& entry) { return fronts_[1].count(entry.first) > 0; }))
      return std::nullopt;
    Excision result{faces_, {}};
    for (const Front& front : fronts_) {
      Loop loop{front.begin()->second};
      while (loop.size() < front.size())
        loop.push_back(front.at(surface_.adjacency().target(loop.back())));
      result.caps.push_back(
          make_cap(surface_, Ring(surface_, std::move(loop)), planar_tolerance, style));
    }
    return result;
  }

 private:
  /// For each vertex of an end of the tube, the halfedge of an outer face that leaves it.
  using Front = std::map<Index, Halfedge>;

  bool belongs(Index face) const {
    const Triangle& t = surface_.mesh().triangles[face];
    const auto off_axis = [&](const Vec3& p) {
      return p - waist_.center - dot(p - waist_.center, waist_.normal) * waist_.normal;
    };
    if (std::any_of(t.begin(), t.end(), [&](Index v) {
          return blocked_[v] || (extent_ != Extent::waist &&
                                 length(off_axis(surface_.mesh().positions[v])) > radius_);
        }))
      return false;
    if (extent_ == Extent::waist &&
        std::none_of(t.begin(), t.end(), [&](Index v) { return on_waist_.count(v) > 0; }))
      return false;
    const double inward =
        -dot(unit_normal(surface_, face), normalized(off_axis(centroid(surface_.corners(face)))));
    return inward > (extent_ == Extent::recess ? -0.05 : 0.1) ||
           roundness(surface_.corners(face)) < 1e-4;
  }

  bool advance(Front& front) {
    const std::size_t before = faces_.size();
    for (const auto& [from, h] : Front(front)) {
      const auto holds = [&](Halfedge halfedge) {
        return front.count(surface_.vertex(halfedge)) > 0 &&
               front[surface_.vertex(halfedge)] == halfedge;
      };
      const Halfedge next = Adjacency::next(h);
      const Halfedge previous = Adjacency::previous(h);
      if (!holds(h) || holds(previous) || surface_.across(next) == no_index ||
          surface_.across(previous) == no_index || !belongs(h / 3))
        continue;
      if (holds(next)) {
        if (front.size() == 3) continue;
        front.erase(surface_.vertex(next));
      } else {
        if (!vertices_.insert(surface_.vertex(previous)).second) continue;
        front[surface_.vertex(previous)] = surface_.across(next);
      }
      front[from] = surface_.across(previous);
      faces_.push_back(h / 3);
    }
    return faces_.size() > before;
  }

  const Patch_surface& surface_;
  const Ring& waist_;
  double radius_;
  Extent extent_;
  const std::vector<bool>& blocked_;
  std::array<Front, 2> fronts_;
  std::set<Index> on_waist_;
  std::set<Index> vertices_;
  std::vector<Index> faces_;
};

/// The vertices of the holes and struts that were found to stay. Far larger ones may have tunnels
/// in their walls.
std::vector<bool> vertices_of_judged_holes(const Workpiece& piece) {
  const Patch_surface& surface = piece.surface();
  std::vector<std::vector<Index>> faces(piece.features().size());
  for (Index f = 0; f < surface.faces(); ++f) {
    if (piece.feature_at(f) != no_index) faces[piece.feature_at(f)].push_back(f);
  }
  std::vector<bool> blocked(surface.mesh().positions.size());
  for (std::size_t i = 0; i < faces.size(); ++i) {
    const Feature& feature = piece.features()[i];
    if (feature.removed ||
        (feature.kind != Feature_kind::hole && feature.kind != Feature_kind::strut))
      continue;
    if (feature.diameter > 2.5 * piece.size_for(Feature_kind::hole)) continue;
    for (const Index f : faces[i]) {
      for (const Index v : surface.mesh().triangles[f]) blocked[v] = true;
    }
  }
  return blocked;
}

/// Whether, among the features from `first` on, one that stays is near one that went.
bool has_open_beside_closed(const Workpiece& piece, std::size_t first) {
  const auto begin = piece.features().begin() + static_cast<std::ptrdiff_t>(first);
  return std::any_of(begin, piece.features().end(), [&](const Feature& open) {
    return std::any_of(begin, piece.features().end(), [&](const Feature& closed) {
      return !open.removed && closed.removed &&
             length(open.center - closed.center) < open.diameter + closed.diameter + closed.depth;
    });
  });
}

class Tunnel_pass {
 public:
  Tunnel_pass(Workpiece& piece, Extent widest)
      : piece_(piece), widest_(widest), blocked_(vertices_of_judged_holes(piece)) {}

  /// Returns how many tunnels could not be closed.
  std::size_t run() {
    for (int fruitless = 0; fruitless < 3;) {
      blocked_.resize(piece_.surface().mesh().positions.size());
      std::vector<bool> avoided = blocked_;
      for (const Index v : tried_) avoided[v] = true;
      const std::vector<Ring> loops =
          find_tunnel_loops(piece_.surface(), piece_.size_for(Feature_kind::hole), avoided);
      if (loops.empty()) break;
      const bool closed = close(loops);
      if (closed) tried_.clear();
      fruitless += closed ? 0 : 1;
    }
    blocked_.resize(piece_.surface().mesh().positions.size());
    const std::vector<Ring> left =
        find_tunnel_loops(piece_.surface(), piece_.size_for(Feature_kind::hole), blocked_);
    for (const Ring& loop : left) {
      const auto is_in_a_hole = [&](Halfedge h) {
        const Index index = piece_.feature_at(h / 3);
        return index != no_index && piece_.features()[index].kind == Feature_kind::hole;
      };
      // Where a listed hole just breaks through a wall, the window is a part of it.
      if (std::any_of(loop.halfedges.begin(), loop.halfedges.end(), is_in_a_hole)) continue;
      const std::size_t index = piece_.add({0, Feature_kind::hole, loop.center, loop.diameter}, {});
      if (piece_.feature(index).removed) piece_.hold(index, unsafe_reason);
    }
    return left.size();
  }

 private:
  bool close(const std::vector<Ring>& loops) {
    const Patch_surface& surface = piece_.surface();
    std::vector<bool> busy = blocked_;
    std::vector<Excision> excisions;
    for (const Ring& loop : loops) {
      if (std::any_of(loop.halfedges.begin(), loop.halfedges.end(),
                      [&](Halfedge h) { return busy[surface.vertex(h)]; }))
        continue;
      Feature feature{0, Feature_kind::hole, loop.center, loop.diameter};
      const std::optional<std::set<Index>> vertices = add_safe_band(loop, busy, excisions);
      if (!vertices) {
        // The next round finds another loop around the same tunnel.
        for (const Halfedge h : loop.halfedges) tried_.push_back(surface.vertex(h));
        continue;
      }
      Box heights;
      for (const Index v : *vertices)
        heights.add(Vec3{dot(surface.mesh().positions[v], loop.normal), 0, 0});
      feature.depth = heights.diagonal();
      Feature& listed = piece_.feature(piece_.add(feature, excisions.back().faces));
      const bool removed = listed.removed;
      if (removed) listed.healing = Healing::membrane;
      if (!removed) excisions.pop_back();
      for (const Index v : *vertices) {
        busy[v] = true;
        blocked_[v] = !removed;
      }
    }
    piece_.apply(excisions);
    return !excisions.empty();
  }

  std::optional<std::set<Index>> add_safe_band(const Ring& loop, const std::vector<bool>& busy,
                                               std::vector<Excision>& excisions) const {
    for (const Extent extent : {Extent::recess, Extent::wall, Extent::waist}) {
      if (extent < widest_) continue;
      const Band band(piece_.surface(), loop, piece_.size_for(Feature_kind::hole), extent, busy);
      for (const Cap_style style : {Cap_style::continuing, Cap_style::taut}) {
        std::optional<Excision> excision = band.excision(piece_.planar_tolerance(), style);
        if (!excision) break;
        if (piece_.is_crossed_by(*excision, [](Index /*face*/) { return false; })) continue;
        excisions.push_back(std::move(*excision));
        if (unsafe_excisions(piece_.current(), excisions).empty()) return band.vertices();
        excisions.pop_back();
      }
    }
    return std::nullopt;
  }

  Workpiece& piece_;
  Extent widest_;
  std::vector<bool> blocked_;
  std::vector<Index> tried_;
};

}  // namespace

bool close_tunnels(Workpiece& piece) {
  if (find_tunnel_loops(piece.surface(), piece.size_for(Feature_kind::hole),
                        vertices_of_judged_holes(piece))
          .empty())
    return false;
  // Wide caps leave the least of a hole, but where holes meet they can block each other.
  const Workpiece start = piece;
  std::size_t fewest = no_index;
  for (const Extent widest : {Extent::recess, Extent::wall, Extent::waist}) {
    Workpiece attempt = start;
    const std::size_t left = Tunnel_pass(attempt, widest).run();
    if (left < fewest) piece = attempt;
    fewest = std::min(fewest, left);
    if (left == 0 || !has_open_beside_closed(attempt, start.features().size())) break;
  }
  return true;
}

}  // namespace whittle::internal
