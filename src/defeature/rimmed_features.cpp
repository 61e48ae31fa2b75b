// SPDX-License-Identifier: GPL-3.0-or-later

#include <set>

#include "defeature/bores.h"
#include "defeature/lettering.h"
#include "defeature/regions.h"
#include "defeature/workpiece.h"
#include "support/select.h"

namespace whittle::internal {
namespace {

class Rimmed_pass {
 public:
  explicit Rimmed_pass(Workpiece& piece)
      : piece_(piece),
        surface_(piece.surface()),
        cut_(find_regions(surface_, find_rims(surface_, piece.planar_tolerance()))),
        is_island_(cut_.regions.size()) {}

  void run(std::vector<Found_feature>& found) {
    for (Index r = 0; r < cut_.regions.size(); ++r) is_island_[r] = is_island(r);
    std::vector<Index> regions;
    std::vector<Feature> features;
    std::vector<const Ring*> rims;
    for (Index r = 0; r < cut_.regions.size(); ++r) {
      const Regions::Region& region = cut_.regions[r];
      // An earlier pass has judged it.
      const bool known = std::any_of(region.faces.begin(), region.faces.end(),
                                     [&](Index f) { return piece_.feature_at(f) != no_index; });
      if (region.mouths.empty() || known || is_island_[r]) continue;
      regions.push_back(r);
      features.push_back(measure(r));
      rims.push_back(&cut_.rims[region.mouths[0]]);
    }
    const std::vector<double> sizes = sizes_by_word(surface_, features, rims);
    for (std::size_t i = 0; i < regions.size(); ++i) {
      std::vector<Index> own;
      std::vector<Index> all;
      for (const Index member : family(regions[i])) {
        const std::vector<Index>& faces = cut_.regions[member].faces;
        all.insert(all.end(), faces.begin(), faces.end());
        if (member == regions[i] || is_island_[member])
          own.insert(own.end(), faces.begin(), faces.end());
      }
      found.push_back(
          {piece_.add(features[i], own, sizes[i]), select(piece_.current().source_face, all)});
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

  /// The inside of a letter such as O, which comes back to the level of the surface around the
  /// letter.
  bool is_island(Index r) const {
    const Regions::Region& region = cut_.regions[r];
    if (region.mouths.size() != 1) return false;
    const Regions::Region& around = cut_.regions[cut_.flat[region.mouths[0]]];
    if (around.mouths.size() != 1) return false;
    const Rim& inner = cut_.rims[region.mouths[0]];
    const Rim& outer = cut_.rims[around.mouths[0]];
    const double depth = dot(inner.center - outer.center, outer.normal);
    double other_end = 0;
    for (const Index f : region.faces) {
      for (const Vec3& p : surface_.corners(f))
        other_end = std::max(other_end, dot(inner.center - p, outer.normal) / depth);
    }
    return inner.sunken != outer.sunken && std::abs(other_end - 1) < 0.01 &&
           std::abs(depth) < deepest_letter * outer.diameter;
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
    feature.bore = bore_of(piece_, region.faces, feature.kind);
    return feature;
  }

  Workpiece& piece_;
  const Patch_surface& surface_;
  Regions cut_;
  std::vector<bool> is_island_;
};

}  // namespace

void find_rimmed_features(Workpiece& piece, std::vector<Found_feature>& found) {
  Rimmed_pass(piece).run(found);
}

}  // namespace whittle::internal
