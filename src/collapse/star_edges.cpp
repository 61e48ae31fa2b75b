// SPDX-License-Identifier: GPL-3.0-or-later
#include "collapse/star_edges.h"

#include <tuple>

namespace whittle::internal {
namespace {

/// Up to this many faces, comparing all pairs is quicker than sorting.
constexpr std::size_t most_paired_faces = 32;

/// Whether two faces of a star agree along the edge whose other end is at these slots.
bool continuous(const Corner_table& mesh, const Star& star, std::size_t f, std::size_t f_slot,
                std::size_t g, std::size_t g_slot) {
  if (mesh.has_groups() && mesh.group(star[f].corner) != mesh.group(star[g].corner)) return false;
  return !mesh.has_wedges() || ((star.wedges(f)[0] ^ star.wedges(g)[0]) |
                                (star.wedges(f)[f_slot] ^ star.wedges(g)[g_slot])) == 0;
}

}  // namespace

void Star_edges::assign(const Corner_table& mesh, const Star& star) {
  if (across_.size() < star.size()) across_.resize(star.blocks() * Star::block_size);
  sides_.clear();
  if (star.size() <= most_paired_faces && pair_up(mesh, star)) return;
  sides_.clear();
  sort_out(mesh, star);
}

/// Gives up at an edge along which two faces run the same way, and at a two-sided face.
bool Star_edges::pair_up(const Corner_table& mesh, const Star& star) {
  const auto places_of = [&](Index v, Star::Indices Star::Block::*side) {
    unsigned places = 0;
    for (std::size_t k = 0; k < star.blocks(); ++k)
      places |= Star::places_of(v, star.block(k).*side) << (k * Star::block_size);
    return places;
  };
  const bool irregular = mesh.vertices[star.center()].irregular;
  unsigned paired = 0;
  for (std::size_t f = 0; f < star.size(); ++f) {
    const Spoke spoke = star[f];
    if (irregular && (places_of(spoke.next, &Star::Block::next) |
                      places_of(spoke.previous, &Star::Block::previous)) != 1U << f)
      return false;
    const unsigned twins = places_of(spoke.next, &Star::Block::previous);
    if (twins == 0) {
      across_[f] = no_index;
      sides_.push_back({spoke.next, spoke.previous, Edge_kind::border, true});
      continue;
    }
    const Index g = across_[f] = static_cast<Index>(__builtin_ctz(twins));
    if (star[g].next == spoke.previous) return false;
    paired |= twins;
    if (continuous(mesh, star, f, 1, g, 2)) continue;
    sides_.push_back({spoke.next, spoke.previous, Edge_kind::seam, true});
    sides_.push_back({spoke.next, star[g].next, Edge_kind::seam, false});
  }
  for (std::size_t f = 0; irregular && f < star.size(); ++f) {
    if ((paired >> f & 1U) == 0)
      sides_.push_back({star[f].previous, star[f].next, Edge_kind::border, true});
  }
  return true;
}

void Star_edges::sort_out(const Corner_table& mesh, const Star& star) {
  sorted_.clear();
  for (Index f = 0; f < star.size(); ++f) {
    across_[f] = no_index;
    sorted_.push_back({star[f].next, star[f].previous, f, 1});
    sorted_.push_back({star[f].previous, star[f].next, f, 2});
  }
  std::sort(sorted_.begin(), sorted_.end(), [](const Edge_face& a, const Edge_face& b) {
    return std::tie(a.end, a.apex, a.face) < std::tie(b.end, b.apex, b.face);
  });
  for (std::size_t first = 0, last = 0; first < sorted_.size(); first = last) {
    while (last < sorted_.size() && sorted_[last].end == sorted_[first].end) ++last;
    const Edge_kind kind = classify(mesh, star, first, last);
    for (std::size_t i = first; i < last && kind != Edge_kind::smooth; ++i)
      sides_.push_back({sorted_[i].end, sorted_[i].apex, kind, i == first});
  }
}

Edge_kind Star_edges::classify(const Corner_table& mesh, const Star& star, std::size_t first,
                               std::size_t last) {
  std::size_t sheets = 1;
  std::size_t second_sheet = first;
  for (std::size_t i = first + 1; i < last; ++i) {
    if (sorted_[i].apex != sorted_[i - 1].apex && ++sheets == 2) second_sheet = i;
  }
  if (sheets != 2) return sheets == 1 ? Edge_kind::border : Edge_kind::branch;
  if (last - first == 2 && sorted_[first].slot != sorted_[second_sheet].slot) {
    const std::size_t outgoing = sorted_[first].slot == 1 ? 0 : 1;
    across_[sorted_[first + outgoing].face] = sorted_[second_sheet - outgoing].face;
  }
  // Smooth, if every face of one sheet goes on in some face of the other.
  for (std::size_t i = first; i < second_sheet; ++i) {
    bool goes_on = false;
    for (std::size_t j = second_sheet; j < last && !goes_on; ++j)
      goes_on = continuous(mesh, star, sorted_[i].face, sorted_[i].slot, sorted_[j].face,
                           sorted_[j].slot);
    if (!goes_on) return Edge_kind::seam;
  }
  return Edge_kind::smooth;
}

Edge_kind Star_edges::kind_of(Index end) const {
  const auto found = std::find_if(sides_.begin(), sides_.end(),
                                  [end](const Side& side) { return side.end == end; });
  return found != sides_.end() ? found->kind : Edge_kind::smooth;
}

std::size_t Star_edges::count() const {
  return static_cast<std::size_t>(
      std::count_if(sides_.begin(), sides_.end(), [](const Side& side) { return side.is_first; }));
}

Seam_role Star_edges::seam_role() const {
  const auto is_seam = [](const Side& side) { return side.kind == Edge_kind::seam; };
  if (std::none_of(sides_.begin(), sides_.end(), is_seam)) return Seam_role::none;
  return count() == 2 && !has_singular() ? Seam_role::on_a_seam : Seam_role::corner;
}

Star_edges::Holds Star_edges::holds(const Corner_table& mesh, Index center) const {
  Holds sums{};
  for (const Side& side : sides_) {
    const Vec3 along = mesh.position(side.end) - mesh.position(center);
    const Vec3 n = cross(along, mesh.position(side.apex) - mesh.position(center));
    const double squared_n = squared_length(n);
    if (!(squared_n > 0)) continue;
    if (is_singular(side.kind)) {
      sums.borders.add_outer(cross(along, n), 1 / squared_n);
    } else {
      sums.seams.add_outer(cross(along, n), 0.5 / squared_n);
    }
  }
  return sums;
}

}  // namespace whittle::internal
