// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "mesh/corner_table.h"

namespace whittle::internal {

/// The distinct wedges at the center of a star.
class Star_wedges {
 public:
  void assign(const Corner_table& mesh, const Star& star) {
    if (wedges_.size() < star.size()) {
      wedges_.resize(star.blocks() * Star::block_size);
      places_.resize(wedges_.size());
    }
    wedges_[0] = star.wedges(0)[0];
    size_ = 1;
    if (mesh.vertices[star.center()].seam) find_others(star);
  }

  std::size_t size() const { return size_; }
  Index operator[](std::size_t place) const { return wedges_[place]; }
  /// Of the wedge of one of the star's faces.
  Index place_at(std::size_t face) const { return size_ == 1 ? 0 : places_[face]; }
  /// The same for all faces; null if there is just one wedge.
  const Index* places() const { return size_ == 1 ? nullptr : places_.data(); }
  /// `size()` if it is not there.
  Index place_of(Index wedge) const {
    auto place = static_cast<Index>(size_);
    for (Index i = 0; i < size_; ++i) place = wedges_[i] == wedge ? i : place;
    return place;
  }

 private:
  void find_others(const Star& star);

  std::vector<Index> wedges_;
  std::vector<Index> places_;
  std::size_t size_ = 0;
};

/// The wedges at the two ends of an edge, and which of them its collapse unifies: those that reach
/// into the same dying face (Hoppe 1999, section 5).
class Wedge_merge {
 public:
  struct Member {
    Index wedge;
    /// The end of the edge that it belongs to: 0 or 1.
    Index end;
    /// Among that end's wedges.
    Index place;
    /// The wedge that it becomes, counted from zero.
    Index merged;
  };

  Star_wedges& wedges(std::size_t end) { return wedges_[end]; }
  const Star_wedges& wedges(std::size_t end) const { return wedges_[end]; }
  /// \pre The `wedges` of both ends are those of these stars.
  void assign(const std::array<Star, 2>& stars);

  const std::vector<Member>& members() const { return members_; }
  std::size_t size() const { return leaders_.size(); }
  /// The first member of a merged wedge, whose row the others join.
  Index leader(std::size_t merged) const { return leaders_[merged]; }
  /// What the wedge becomes that a face of one end's star has there.
  Index merged_at(std::size_t end, std::size_t face) const {
    return members_[end * wedges_[0].size() + wedges_[end].place_at(face)].merged;
  }
  Index merged_of(Index wedge) const {
    const auto member = std::find_if(members_.begin(), members_.end(),
                                     [wedge](const Member& m) { return m.wedge == wedge; });
    assert(member != members_.end());
    return member->merged;
  }

 private:
  std::array<Star_wedges, 2> wedges_;
  std::vector<Member> members_;
  std::vector<Index> leaders_;
};

}  // namespace whittle::internal
