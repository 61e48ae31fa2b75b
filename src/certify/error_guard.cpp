// SPDX-License-Identifier: GPL-3.0-or-later
#include "certify/error_guard.h"

namespace whittle::internal {

Error_guard::Error_guard(const Wedge_mesh& original, Tolerances tolerances)
    : original_(
          new Original{original, {original.positions, original.triangles}, std::move(tolerances)}),
      in_use_(original_, &original_->tolerances),
      covered_(original.triangles.size()) {}

void Error_guard::use_share(double share) {
  Tolerances own = original_->tolerances;
  own.limit *= share;
  for (double& tolerance : own.of_face) tolerance *= share;
  in_use_ = std::make_shared<const Tolerances>(std::move(own));
}

std::optional<double> Error_guard::carried_over(double proved, const Vec3& corner,
                                                const Corners& face) const {
  const double added = std::sqrt(project(corner, face).squared_distance);
  return in_use_->of_face.empty() && proved + added <= in_use_->limit
             ? std::optional(proved + added)
             : std::nullopt;
}

void Error_guard::keep_fragments(const Local_change& change, Scratch& scratch) const {
  scratch.assigner.start(change.corners);
  scratch.vacated = change.old_faces;
  for (std::size_t i = 0; i < change.former_corners.size(); ++i) {
    const Index face = change.new_faces[i];
    const std::optional<double> distance = carried_over(
        covered_[face] ? covered_[face]->distance : 0, change.former_corners[i], change.corners[i]);
    if (!distance) continue;
    Covered_fragments& kept = scratch.assigner.covered(i);
    if (covered_[face]) {
      kept = *covered_[face];
    } else {
      kept.fragments.push_back({face, 0});
    }
    kept.distance = *distance;
    scratch.vacated.erase(std::find(scratch.vacated.begin(), scratch.vacated.end(), face));
  }
}

bool Error_guard::assign_fragments(const Local_change& change, Scratch& scratch,
                                   bool unlimited) const {
  keep_fragments(change, scratch);
  const Triangle_tree& tree = original_->nearness.tree();
  const auto assign = [&](Index original, const Vec3* corners, std::size_t count, bool whole) {
    return scratch.assigner.assign(original, corners, count, whole,
                                   unlimited ? infinity : (*in_use_)(original));
  };
  const auto for_each_fragment = [&](const auto& visit) {
    for (const Index face : scratch.vacated) {
      if (!covered_[face]) {
        if (!visit(face, nullptr, 0)) return false;
        continue;
      }
      const Vec3* points = covered_[face]->points.data();
      for (const Covered_fragments::Fragment& fragment : covered_[face]->fragments) {
        if (!visit(fragment.original, points, fragment.corners)) return false;
        points += fragment.corners;
      }
    }
    return true;
  };

  // A face whose fragments are all here is assigned whole again, or they would only ever multiply.
  auto& shares = scratch.shares;
  shares.clear();
  for_each_fragment([&](Index original, const Vec3* points, std::size_t count) {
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

  const bool assigned =
      for_each_fragment([&](Index original, const Vec3* points, std::size_t count) {
        if (count == 0) return assign(original, tree.corners(original).data(), 3, true);
        const auto found = std::lower_bound(shares.begin(), shares.end(), std::pair{original, 0.0});
        return (found != shares.end() && found->first == original) ||
               assign(original, points, count, false);
      });
  return assigned && std::all_of(shares.begin(), shares.end(), [&](const auto& share) {
           return assign(share.first, tree.corners(share.first).data(), 3, true);
         });
}

bool Error_guard::allows(const Local_change& change, Scratch& scratch, bool anyway) const {
  bool allowed = assign_fragments(change, scratch, false);
  if (!allowed && !(anyway && assign_fragments(change, scratch, true))) return false;
  for (std::size_t i = 0; i < change.corners.size(); ++i) {
    Covered_fragments& covered = scratch.assigner.covered(i);
    if (i < change.former_corners.size()) {
      const auto& before = covered_[change.new_faces[i]];
      const Corners& t = change.corners[i];
      if (const auto nearness = carried_over(before ? before->nearness : 0, t[0],
                                             {change.former_corners[i], t[1], t[2]})) {
        covered.nearness = *nearness;
        continue;
      }
    }
    const Nearness::Verdict verdict = original_->nearness.check(
        change.corners[i], *in_use_,
        !covered.fragments.empty()                               ? covered.fragments[0].original
        : change.new_faces[i] < original_->mesh.triangles.size() ? change.new_faces[i]
                                                                 : no_index);
    allowed &= verdict.near;
    if (!allowed && !anyway) return false;
    covered.nearness = infinity;
    if (verdict.near) covered.nearness = verdict.distance;
  }
  return allowed;
}

void Error_guard::commit(const Local_change& change, Scratch& scratch) {
  assert(change.new_faces.size() == change.corners.size());
  for (const Index face : change.old_faces) covered_[face].reset();
  for (std::size_t i = 0; i < change.new_faces.size(); ++i) {
    if (change.new_faces[i] == covered_.size()) covered_.emplace_back();
    covered_[change.new_faces[i]] =
        std::make_shared<const Covered_fragments>(scratch.assigner.covered(i));
  }
}

void Error_guard::add_fragment_corners(Index face, std::vector<Vec3>& corners) const {
  const auto add_whole = [&](Index f) {
    for (const Vec3& p : original().corners(f)) corners.push_back(p);
  };
  if (!covered_[face]) return add_whole(face);
  corners.insert(corners.end(), covered_[face]->points.begin(), covered_[face]->points.end());
  for (const Covered_fragments::Fragment& fragment : covered_[face]->fragments) {
    if (fragment.corners == 0) add_whole(fragment.original);
  }
}

double Error_guard::bound() const {
  double most = 0;
  for (const auto& covered : covered_) {
    if (covered) most = std::max({most, covered->distance, covered->nearness});
  }
  return most;
}

}  // namespace whittle::internal
