// SPDX-License-Identifier: GPL-3.0-or-later
#include <fmt/core.h>

#include <set>

#include "defeature/regions.h"
#include "defeature/workpiece.h"
#include "support/parallel.h"

namespace whittle::internal {
namespace {

class Rimmed_pass {
 public:
  explicit Rimmed_pass(Workpiece& piece)
      : piece_(piece),
        surface_(piece.surface()),
        cut_(find_regions(surface_, find_rims(surface_, piece.planar_tolerance()))),
        feature_of_(cut_.regions.size(), no_index),
        caps_(cut_.rims.size()) {}

  void run() {
    for (Index r = 0; r < cut_.regions.size(); ++r) {
      const Regions::Region& region = cut_.regions[r];
      // An earlier pass has judged it.
      const bool known = std::any_of(region.faces.begin(), region.faces.end(),
                                     [&](Index f) { return piece_.feature_at(f) != no_index; });
      if (!region.mouths.empty() && !known)
        feature_of_[r] = static_cast<Index>(piece_.add(measure(r), region.faces));
    }
    for (;;) {
      const std::vector<bool> goes = decide();
      std::vector<Index> regions;
      const std::vector<Excision> excisions = excisions_for(goes, regions);
      const std::vector<std::size_t> unsafe = unsafe_excisions(piece_.current(), excisions);
      for (const std::size_t i : unsafe) piece_.hold(feature_of_[regions[i]], unsafe_reason);
      if (!unsafe.empty()) continue;
      for (const Index r : regions) {
        if (feature_of_[r] == no_index) continue;
        piece_.feature(feature_of_[r]).removed = true;
        piece_.feature(feature_of_[r]).reason.clear();
      }
      piece_.apply(excisions);
      return;
    }
  }

 private:
  /// The region and all that is nested in it.
  std::vector<Index> family(Index region) const {
    std::vector<Index> members{region};
    std::set<Index> seen;
    for (std::size_t i = 0; i < members.size(); ++i) {
      for (const std::size_t rim : cut_.regions[members[i]].inner_rims) {
        if (seen.insert(cut_.wall[rim]).second) members.push_back(cut_.wall[rim]);
      }
    }
    return members;
  }

  Feature measure(Index r) const {
    const Regions::Region& region = cut_.regions[r];
    const Rim& widest = cut_.rims[*std::max_element(
        region.mouths.begin(), region.mouths.end(), [&](std::size_t a, std::size_t b) {
          return cut_.rims[a].diameter < cut_.rims[b].diameter;
        })];
    const auto raised = std::count_if(region.mouths.begin(), region.mouths.end(),
                                      [&](std::size_t rim) { return !cut_.rims[rim].sunken; });
    Feature feature;
    feature.kind = raised > 1                 ? Feature_kind::strut
                   : raised == 1              ? Feature_kind::bump
                   : region.mouths.size() > 1 ? Feature_kind::hole
                                              : Feature_kind::cavity;
    feature.diameter = widest.diameter;
    Vec3 moment{};
    double total = 0;
    for (const Index f : region.faces) {
      moment += area(surface_.corners(f)) * (centroid(surface_.corners(f)) - widest.center);
      total += area(surface_.corners(f));
    }
    const Vec3 offset = (total > 0 ? 1 / total : 0) * moment;
    feature.center = widest.center + offset;
    const Vec3 axis = length(offset) > 0.5 * widest.diameter ? normalized(offset) : widest.normal;
    double reach = 0;
    for (const Index member : family(r)) {
      if (member != r && cut_.regions[member].mouths.size() > 1) continue;
      for (const Index f : cut_.regions[member].faces) {
        for (const Vec3& p : surface_.corners(f)) {
          feature.depth = std::max(feature.depth, std::abs(dot(p - widest.center, widest.normal)));
          reach = std::max(reach, length(cross(p - widest.center, axis)));
        }
      }
    }
    // A narrow neck does not make a large head or chamber small.
    if (region.mouths.size() == 1 && reach > 0.8 * widest.diameter) feature.diameter = 2 * reach;
    return feature;
  }

  /// A feature takes with it all that is nested in it, so it stays if any of that must.
  std::vector<bool> decide() {
    std::vector<bool> goes(cut_.regions.size());
    for (Index r = 0; r < goes.size(); ++r) {
      if (feature_of_[r] == no_index || !piece_.feature(feature_of_[r]).removed) continue;
      const std::vector<Index> members = family(r);
      const auto binding = std::find_if(members.begin() + 1, members.end(), [&](Index member) {
        const Index index = feature_of_[member];
        return index == no_index || piece_.is_kept_by_id(index) ||
               piece_.feature(index).reason == unsafe_reason ||
               (cut_.regions[member].mouths.size() > 1 && !piece_.feature(index).removed);
      });
      if (binding != members.end()) {
        piece_.hold(feature_of_[r], feature_of_[*binding] == no_index
                                        ? "a feature in it stays"
                                        : fmt::format("feature {} in it stays",
                                                      piece_.feature(feature_of_[*binding]).id));
        continue;
      }
      for (const Index member : members) goes[member] = true;
    }
    return goes;
  }

  std::vector<Excision> excisions_for(const std::vector<bool>& goes, std::vector<Index>& regions) {
    const auto needs_cap = [&](std::size_t rim) {
      return goes[cut_.wall[rim]] && !goes[cut_.flat[rim]];
    };
    parallel_for(caps_.size(), 16, [&](std::size_t rim) {
      if (needs_cap(rim) && !caps_[rim])
        caps_[rim] = make_cap(surface_, cut_.rims[rim], piece_.planar_tolerance());
    });
    std::vector<Excision> excisions;
    for (Index r = 0; r < goes.size(); ++r) {
      if (!goes[r]) continue;
      regions.push_back(r);
      Excision& excision = excisions.emplace_back(Excision{cut_.regions[r].faces, {}});
      for (const std::size_t rim : cut_.regions[r].mouths) {
        if (needs_cap(rim)) excision.caps.push_back(*caps_[rim]);
      }
    }
    return excisions;
  }

  Workpiece& piece_;
  const Patch_surface& surface_;
  Regions cut_;
  std::vector<Index> feature_of_;
  std::vector<std::optional<Cap>> caps_;
};

}  // namespace

void remove_rimmed_features(Workpiece& piece) { Rimmed_pass(piece).run(); }

}  // namespace whittle::internal
