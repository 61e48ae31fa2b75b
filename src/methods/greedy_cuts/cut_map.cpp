// SPDX-License-Identifier: GPL-3.0-or-later
#include "methods/greedy_cuts/cut_map.h"

#include <tsl/robin_set.h>

#include <algorithm>
#include <cassert>

#include "mesh/fans.h"

namespace whittle::internal {
namespace {

constexpr std::uint64_t rim_length = 3ULL * rim_edge;
/// A cut that passes the end of another within this many places lies on it.
constexpr Rim_place grazing = rim_edge >> 20U;

/// How far `to` lies beyond `from`, counter-clockwise.
Rim_place ahead(Rim_place from, Rim_place to) {
  return static_cast<Rim_place>(to >= from ? to - from : rim_length + to - from);
}

Rim_place advanced(Rim_place from, Rim_place by) {
  return static_cast<Rim_place>((std::uint64_t{from} + by) % rim_length);
}

bool is_along_an_edge(const Chord& chord) {
  return Cut_map::is_corner(chord.from) && Cut_map::is_corner(chord.to);
}

/// A stretch of an edge, as the face of the opposite halfedge has it.
Chord mirrored(const Chord& stretch, Halfedge opposite) {
  const Rim_place from = opposite % 3 * rim_edge +
                         (rim_edge - stretch.from % rim_edge - ahead(stretch.from, stretch.to));
  return {opposite / 3, from, advanced(from, ahead(stretch.from, stretch.to))};
}

}  // namespace

Vec3 Cut_map::point(Index face, Rim_place place) const {
  const Halfedge h = halfedge_at(face, place);
  const Vec3& from = surface_.position(h);
  return from + (static_cast<double>(place % rim_edge) / rim_edge) *
                    (surface_.position(Adjacency::next(h)) - from);
}

Chord Cut_map::backward(const Chord& chord) const {
  if (!is_along_an_edge(chord)) return {chord.face, chord.to, chord.from};
  const Halfedge other = surface_.adjacency().opposite(halfedge_at(chord.face, chord.from));
  return other == no_index ? Chord{no_index, 0, 0} : along(other);
}

Index Cut_map::end(Index cut, Index which) const {
  const Chord& chord = which == 0 ? paths_[cut].front() : paths_[cut].back();
  return surface_.vertex(halfedge_at(chord.face, which == 0 ? chord.from : chord.to));
}

bool Cut_map::crosses(const Chord& chord) const {
  const Rim_place span = ahead(chord.from, chord.to);
  return std::any_of(
      in_face_[chord.face].begin(), in_face_[chord.face].end(), [&](const Drawn& other) {
        const Rim_place from = ahead(chord.from, other.from);
        const Rim_place to = ahead(chord.from, other.to);
        return (from > 0 && from < span && to > span) || (to > 0 && to < span && from > span) ||
               (from == 0 && to == span) || (other.from == chord.to && !is_corner(chord.to));
      });
}

/// The halfedge by which the plane leaves the corner's fan. `direct` gets one that joins it to
/// `to`.
Halfedge Cut_map::first_crossing(Halfedge corner, Index to, const Vec3& across,
                                 Halfedge& direct) const {
  const Vec3& origin = surface_.position(corner);
  const Vec3 heading = surface_.mesh().positions[to] - origin;
  std::pair<double, Halfedge> best{0, no_index};
  const auto passes = [&](Halfedge h, Halfedge /*other*/) {
    return surface_.across(h) != no_index;
  };
  for_each_in_fan(surface_.adjacency(), corner, passes, [&](Halfedge h) {
    if (surface_.adjacency().target(h) == to) direct = h;
    const Vec3 right = surface_.position(Adjacency::next(h)) - origin;
    const Vec3 left = surface_.position(Adjacency::previous(h)) - origin;
    if (!(dot(right, across) < 0 && dot(left, across) >= 0)) return;
    const double forward =
        dot(normalized(dot(left, across) * right - dot(right, across) * left), heading);
    if (forward > best.first) best = {forward, Adjacency::next(h)};
  });
  return best.second;
}

std::vector<Chord> Cut_map::trace(Halfedge corner, Index to, const Vec3& up,
                                  const std::function<bool(const Chord&)>& is_near) const {
  const std::vector<Vec3>& at = surface_.mesh().positions;
  const Vec3& origin = surface_.position(corner);
  const Vec3 across = cross(up, at[to] - origin);
  // A vertex in the plane counts as left of it.
  const auto height = [&](Index v) { return dot(at[v] - origin, across); };
  Halfedge direct = no_index;
  Halfedge exit = first_crossing(corner, to, across, direct);
  if (direct != no_index)
    return crosses(along(direct)) || is_passed(to) ? std::vector<Chord>()
                                                   : std::vector{along(direct)};
  if (exit == no_index) return {};
  std::vector<Chord> path;
  for (Rim_place from = Adjacency::previous(exit) % 3 * rim_edge;;) {
    const Index right = surface_.vertex(exit);
    const Index left = surface_.adjacency().target(exit);
    const auto share = static_cast<Rim_place>(
        std::clamp(rim_edge * height(right) / (height(right) - height(left)), 1.0, rim_edge - 1.0));
    const Chord chord{exit / 3, from, exit % 3 * rim_edge + share};
    const Halfedge entry = surface_.across(exit);
    if (entry == no_index || (share < grazing && is_end(right)) ||
        (rim_edge - share < grazing && is_end(left)) || crosses(chord) || !is_near(chord))
      return {};
    path.push_back(chord);
    from = entry % 3 * rim_edge + (rim_edge - share);
    const Index apex = surface_.adjacency().apex(entry);
    if (apex == surface_.vertex(corner)) return {};
    if (apex == to) {
      path.push_back({entry / 3, from, Adjacency::previous(entry) % 3 * rim_edge});
      return crosses(path.back()) ? std::vector<Chord>() : path;
    }
    exit = height(apex) >= 0 ? Adjacency::next(entry) : Adjacency::previous(entry);
  }
}

Cut_side Cut_map::add(std::vector<Chord> path) {
  assert(!path.empty());
  const auto side = static_cast<Cut_side>(sides());
  for (const Chord& chord : path) {
    in_face_[chord.face].push_back({chord.from, chord.to, side});
    if (const Chord back = backward(chord); back.face != no_index)
      in_face_[back.face].push_back({back.from, back.to, side + 1});
    if (&chord != path.data() && is_corner(chord.from))
      ++on_path_[surface_.vertex(halfedge_at(chord.face, chord.from))];
  }
  paths_.push_back(std::move(path));
  ++cuts_at_[source(side)];
  ++cuts_at_[target(side)];
  cut_between_[edge_key(source(side), target(side))] = side;
  return side;
}

void Cut_map::remove(Cut_side side) {
  --cuts_at_[source(side)];
  --cuts_at_[target(side)];
  if (between(source(side), target(side)) / 2 == side / 2)
    cut_between_.erase(edge_key(source(side), target(side)));
  const std::vector<Chord> path = std::exchange(paths_[side / 2], {});
  for (const Chord& chord : path) {
    for (const Index face : {chord.face, backward(chord).face}) {
      if (face == no_index) continue;
      std::vector<Drawn>& drawn = in_face_[face];
      drawn.erase(std::remove_if(drawn.begin(), drawn.end(),
                                 [&](const Drawn& d) { return d.side / 2 == side / 2; }),
                  drawn.end());
    }
    if (&chord != path.data() && is_corner(chord.from))
      --on_path_[surface_.vertex(halfedge_at(chord.face, chord.from))];
  }
}

Cut_side Cut_map::between(Index a, Index b) const {
  const auto found = cut_between_.find(edge_key(a, b));
  return found == cut_between_.end() ? no_index : found->second;
}

Few<Cut_side> Cut_map::sides_in(Index face) const {
  Few<Cut_side> sides;
  for (const Drawn& drawn : in_face_[face]) sides.push_back(drawn.side);
  return sides;
}

Cut_side Cut_map::turn(Chord chord, bool forward) const {
  for (;;) {
    // The sharpest left turn is to the chord that reaches farthest round the face.
    const Rim_place pivot = forward ? chord.to : chord.from;
    const auto reach = [&](Rim_place place) {
      return forward ? ahead(pivot, place) : ahead(place, pivot);
    };
    const Rim_place limit = reach(forward ? chord.from : chord.to);
    std::pair<Rim_place, Cut_side> best{0, no_index};
    for (const Drawn& drawn : in_face_[chord.face]) {
      const Rim_place own = reach(forward ? drawn.to : drawn.from);
      if ((forward ? drawn.from : drawn.to) == pivot && own < limit)
        best = std::max(best, {own, drawn.side});
    }
    if (best.second != no_index) return best.second;
    const Halfedge corner = halfedge_at(chord.face, pivot);
    const Halfedge other = surface_.across(forward ? corner : Adjacency::previous(corner));
    assert(other != no_index);  // Every wall has a cut.
    chord = along(other);
  }
}

void Cut_map::fragment_at(const Chord& stretch, Cut_side side, Fragment& fragment) const {
  fragment.face = stretch.face;
  fragment.outline.assign(1, {stretch, side});
  Rim_place before = stretch.from;
  for (Rim_place place = stretch.to; place != stretch.from;) {
    Chord piece{stretch.face, place, advanced(place, rim_edge - place % rim_edge)};
    Drawn turn{place, place, no_index};
    for (const Drawn& drawn : in_face_[stretch.face]) {
      if (drawn.from != place) {
        if (ahead(place, drawn.from) < ahead(place, piece.to)) piece.to = drawn.from;
      } else if (ahead(place, drawn.to) < ahead(place, before) &&
                 ahead(place, drawn.to) > ahead(place, turn.to)) {
        turn = drawn;
      }
    }
    if (turn.side != no_index) piece.to = turn.to;
    fragment.outline.emplace_back(piece, turn.side);
    before = std::exchange(place, piece.to);
  }
}

bool Cut_map::flood(Cut_side side, const std::function<Flow(const Fragment&)>& visit) const {
  ++floods_;
  // In a face with chords, the stretches of the fragments that were visited.
  tsl::robin_set<std::uint64_t, Scramble> visited;
  const auto key = [](const Chord& stretch) {
    return std::uint64_t{stretch.face} << 32U | stretch.from;
  };
  std::vector<Chord> pending{first_chord(side)};
  Fragment fragment;
  for (std::size_t i = 0; i < pending.size(); ++i) {
    const bool is_whole = in_face_[pending[i].face].empty();
    if (!is_whole && visited.count(key(pending[i])) > 0) continue;
    fragment_at(pending[i], i == 0 ? side : no_index, fragment);
    const Flow flow = visit(fragment);
    if (flow == Flow::stop) return false;
    for (const auto& [stretch, own] : fragment.outline) {
      if (own != no_index) continue;
      if (!is_whole) visited.insert(key(stretch));
      if (flow == Flow::hold) continue;
      const Halfedge other = surface_.across(halfedge_at(stretch.face, stretch.from));
      assert(other != no_index);
      if (!in_face_[other / 3].empty() || std::exchange(seen_[other / 3], floods_) != floods_)
        pending.push_back(mirrored(stretch, other));
    }
  }
  return true;
}

}  // namespace whittle::internal
