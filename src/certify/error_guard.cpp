// SPDX-License-Identifier: GPL-3.0-or-later
#include "certify/error_guard.h"

namespace whittle::internal {

Error_guard::Error_guard(const Wedge_mesh& original, Tolerances tolerances)
    : original_(
          new Original{original, {original.positions, original.triangles}, std::move(tolerances)}),
      holdings_(original.triangles.size()) {}

bool Error_guard::deal_pieces(const Local_change& change, Scratch& scratch, bool unlimited) const {
  const Triangle_tree& tree = original_->nearness.tree();
  const auto deal = [&](Index original, const Vec3* corners, std::size_t count, bool whole) {
    return scratch.dealer.deal(original, corners, count, whole,
                               unlimited ? infinity : original_->tolerances(original));
  };
  const auto for_each_piece = [&](const auto& visit) {
    for (const Index face : change.old_faces) {
      if (!holdings_[face]) {
        if (!visit(face, nullptr, 0)) return false;
        continue;
      }
      const Vec3* points = holdings_[face]->points.data();
      for (const Holding::Piece& piece : holdings_[face]->pieces) {
        if (!visit(piece.original, points, piece.corners)) return false;
        points += piece.corners;
      }
    }
    return true;
  };

  // A face whose pieces are all here is dealt whole again, or they would only ever multiply.
  auto& shares = scratch.shares;
  shares.clear();
  for_each_piece([&](Index original, const Vec3* points, std::size_t count) {
    double share = 0;
    for (std::size_t i = 2; i < count; ++i) share += area({points[0], points[i - 1], points[i]});
    if (count > 0) shares.emplace_back(original, share);
    return true;
  });
  std::sort(shares.begin(), shares.end());
  std::size_t reunited = 0;
  for (std::size_t i = 0; i < shares.size();) {
    std::pair<Index, double> sum{shares[i].first, 0};
    for (; i < shares.size() && shares[i].first == sum.first; ++i) sum.second += shares[i].second;
    if (sum.second > (1 - 1e-9) * area(tree.corners(sum.first))) shares[reunited++] = sum;
  }
  shares.resize(reunited);

  scratch.dealer.start(change.corners);
  const bool dealt = for_each_piece([&](Index original, const Vec3* points, std::size_t count) {
    if (count == 0) return deal(original, tree.corners(original).data(), 3, true);
    const auto found = std::lower_bound(shares.begin(), shares.end(), std::pair{original, 0.0});
    return (found != shares.end() && found->first == original) ||
           deal(original, points, count, false);
  });
  return dealt && std::all_of(shares.begin(), shares.end(), [&](const auto& share) {
           return deal(share.first, tree.corners(share.first).data(), 3, true);
         });
}

bool Error_guard::allows(const Local_change& change, Scratch& scratch, bool anyway) const {
  bool allowed = deal_pieces(change, scratch, false);
  if (!allowed && !(anyway && deal_pieces(change, scratch, true))) return false;
  for (std::size_t i = 0; i < change.corners.size(); ++i) {
    Holding& holding = scratch.dealer.holding(i);
    const Nearness::Verdict verdict = original_->nearness.check(
        change.corners[i], original_->tolerances,
        holding.pieces.empty() ? change.new_faces[i] : holding.pieces[0].original);
    allowed &= verdict.near;
    if (!allowed && !anyway) return false;
    holding.distance = std::max(holding.distance, verdict.near ? verdict.distance : infinity);
  }
  return allowed;
}

void Error_guard::commit(const Local_change& change, Scratch& scratch) {
  for (const Index face : change.old_faces) holdings_[face].reset();
  for (std::size_t i = 0; i < change.new_faces.size(); ++i)
    holdings_[change.new_faces[i]] = std::make_shared<const Holding>(scratch.dealer.holding(i));
}

double Error_guard::bound() const {
  double most = 0;
  for (const auto& holding : holdings_) most = std::max(most, holding ? holding->distance : 0);
  return most;
}

}  // namespace whittle::internal
