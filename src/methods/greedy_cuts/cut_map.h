// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <tsl/robin_map.h>

#include <cstdint>
#include <functional>
#include <vector>

#include "clustering/patch_surface.h"
#include "support/few.h"
#include "support/hash.h"

namespace whittle::internal {

/// A place on a face's outline: 2^30 times the corner before it, plus its share of that edge.
/// Integers let both faces at an edge agree on the order of places.
using Rim_place = std::uint32_t;
constexpr Rim_place rim_edge = Rim_place{1} << 30U;

/// A straight stretch within one face.
struct Chord {
  Index face;
  Rim_place from;
  Rim_place to;
};

/// Twice a cut, plus one if it runs backward. What it borders lies on its left.
using Cut_side = Index;

/// The edges of a simplified mesh, each drawn on the original as a path of chords: its cut. Cuts
/// meet only at their ends, so they divide each face into convex fragments, and the surface into
/// regions.
class Cut_map {
 public:
  /// A convex part of a face that no cut enters.
  struct Fragment {
    Index face;
    /// Its outline in order. Each stretch is part of a cut, or with `no_index` part of an edge.
    Few<std::pair<Chord, Cut_side>> outline;
  };

  /// `surface` must outlive this.
  explicit Cut_map(const Patch_surface& surface)
      : surface_(surface),
        in_face_(surface.faces()),
        cuts_at_(surface.mesh().positions.size()),
        on_path_(cuts_at_.size()),
        seen_(surface.faces()) {}

  static Chord along(Halfedge h) { return {h / 3, h % 3 * rim_edge, (h + 1) % 3 * rim_edge}; }
  /// The halfedge that a place lies on, or starts.
  static Halfedge halfedge_at(Index face, Rim_place place) { return 3 * face + place / rim_edge; }
  static bool is_corner(Rim_place place) { return place % rim_edge == 0; }
  Vec3 point(Index face, Rim_place place) const;

  /// Follows the plane along `up` from a corner to a vertex, or their edge if they have one. It
  /// gives up, with nothing, at a wall, at another cut, and at a place that `is_near` refuses.
  std::vector<Chord> trace(Halfedge corner, Index to, const Vec3& up,
                           const std::function<bool(const Chord&)>& is_near) const;

  /// Returns the side on the left of the path.
  Cut_side add(std::vector<Chord> path);
  void remove(Cut_side side);

  std::size_t sides() const { return 2 * paths_.size(); }
  /// False once the cut is removed, and beyond a border.
  bool exists(Cut_side side) const {
    return !paths_[side / 2].empty() &&
           (side % 2 == 0 || backward(paths_[side / 2][0]).face != no_index);
  }
  const std::vector<Chord>& path(Cut_side side) const { return paths_[side / 2]; }
  /// The corner at which the side starts.
  Halfedge corner(Cut_side side) const {
    const Chord first = first_chord(side);
    return halfedge_at(first.face, first.from);
  }
  Index source(Cut_side side) const { return end(side / 2, side % 2); }
  Index target(Cut_side side) const { return end(side / 2, 1 - side % 2); }
  /// The sides after and before one, around its region.
  Cut_side next(Cut_side side) const { return turn(last_chord(side), true); }
  Cut_side previous(Cut_side side) const { return turn(first_chord(side), false); }

  /// One of the cuts between two vertices, or `no_index`.
  Cut_side between(Index a, Index b) const;
  bool is_end(Index v) const { return cuts_at_[v] > 0; }
  /// Whether a cut along edges passes through the vertex.
  bool is_passed(Index v) const { return on_path_[v] > 0; }
  /// The sides that have a chord in the face.
  Few<Cut_side> sides_in(Index face) const;

  enum class Flow { spread, hold, stop };
  /// Visits the fragments of a side's region, until one says to stop. Returns false then.
  bool flood(Cut_side side, const std::function<Flow(const Fragment&)>& visit) const;

 private:
  struct Drawn {
    Rim_place from;
    Rim_place to;
    Cut_side side;
  };

  /// The same stretch the other way. Along an edge, it is in the other face, if there is one.
  Chord backward(const Chord& chord) const;
  Chord first_chord(Cut_side side) const {
    return side % 2 == 0 ? path(side).front() : backward(path(side).back());
  }
  Chord last_chord(Cut_side side) const {
    return side % 2 == 0 ? path(side).back() : backward(path(side).front());
  }
  Index end(Index cut, Index which) const;
  Cut_side turn(Chord chord, bool forward) const;
  bool crosses(const Chord& chord) const;
  Halfedge first_crossing(Halfedge corner, Index to, const Vec3& across, Halfedge& direct) const;
  void fragment_at(const Chord& stretch, Cut_side side, Fragment& fragment) const;

  const Patch_surface& surface_;
  std::vector<std::vector<Chord>> paths_;
  /// Each chord both ways, but along an edge only the way that has the face on its left.
  std::vector<std::vector<Drawn>> in_face_;
  tsl::robin_map<std::uint64_t, Cut_side, Scramble> cut_between_;
  std::vector<Index> cuts_at_;
  std::vector<Index> on_path_;
  /// The last flood that reached each face without chords.
  mutable std::vector<Index> seen_;
  mutable Index floods_ = 0;
};

}  // namespace whittle::internal
