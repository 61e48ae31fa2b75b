// SPDX-License-Identifier: GPL-3.0-or-later
#include <fmt/format.h>
#include <boost/algorithm/string/join.hpp>

#include "geometry/triangle.h"
#include "options/option.h"
#include "plan/plan.h"

namespace whittle::internal {
namespace {

/// The parts of an enumeration in a sentence.
class Clauses {
 public:
  template <class... Arguments>
  Clauses& add_if(bool holds, const char* pattern, const Arguments&... arguments) {
    if (holds) parts_.push_back(fmt::format(fmt::runtime(pattern), arguments...));
    return *this;
  }
  template <class Value>
  Clauses& add(const char* pattern, const std::optional<Value>& value) {
    if constexpr (std::is_same_v<Value, Length>) {
      return value ? add_if(true, pattern, spelled(*value)) : *this;
    } else {
      return value ? add_if(true, pattern, *value) : *this;
    }
  }

  /// "a, b and c" after `start`, or nothing.
  std::string after(const char* start) const {
    if (parts_.empty()) return "";
    const std::vector<std::string> first(parts_.begin(), parts_.end() - 1);
    return start + boost::join(first, ", ") + (first.empty() ? "" : " and ") + parts_.back();
  }

 private:
  std::vector<std::string> parts_;
};

std::string target_in_words(const Plan& plan) {
  const std::string limits =
      Clauses()
          .add("at most {} faces", plan.target.faces)
          .add("at most {} of the input's faces", plan.target.ratio)
          .add("no point more than {} off", plan.keep.error)
          .add_if(!plan.keep.error_attribute.empty(), "less where the attribute '{}' says so",
                  plan.keep.error_attribute)
          .add_if(plan.keep.likeness,
                  "with outlines, weighted attributes and poses within that too")
          .after("The target is ");
  return (limits.empty() ? "There is no target count or error" : limits) +
         Clauses()
             .add("{} threads", plan.threads)
             .add_if(plan.memory.has_value(), "{}M of memory", plan.memory.value_or(0) >> 20U)
             .after(", with at most ") +
         ".";
}

std::string kept_in_words(const Must_keep& keep) {
  const Constraints& held = keep.constraints;
  const std::string kept =
      Clauses()
          .add_if(!held.locked_vertices.empty(), "{} locked vertices", held.locked_vertices.size())
          .add_if(held.lock_border, "the open borders")
          .add_if(!held.feature_edges.empty(), "the course of {} feature edges",
                  held.feature_edges.size())
          .add_if(held.feature_angle.has_value(), "the edges that bend by over {:.6g} degrees",
                  held.feature_angle.value_or(0) / radians(1))
          .add_if(keep.region.has_value(), "all faces outside the region")
          .add_if(keep.cad_faces, "the planes, sharp edges and bores of the part")
          .add_if(keep.solid, "the whole input inside the result")
          .add_if(keep.contacts, "the contacts between meshes")
          .add_if(keep.forbids_intersections(), "faces from intersecting")
          .add_if(keep.intersections == Intersections::none_if_clean,
                  "faces from intersecting if none do in the input")
          .after("It keeps ");
  return kept + "." +
         Clauses()
             .add_if(keep.large_planes, "large planes exact")
             .add_if(keep.charts_apart, "texture charts apart")
             .after(" While the target allows, it keeps ") +
         (keep.large_planes || keep.charts_apart ? "." : "");
}

std::string in_words(const stage::Fill_textures& /*stage*/) {
  return "Fill the texels that the model does not use";
}

std::string in_words(const stage::Drop_parts& drop) {
  return "Drop the separate pieces that are smaller than " + spelled(drop.size);
}

std::string in_words(const stage::Strip_looks& /*stage*/) {
  return "Set the colours, normals and texture coordinates aside for the bake";
}

std::string in_words(const stage::Drop_hidden& drop) {
  return fmt::format("Drop the {} that cannot be seen from outside",
                     drop.takes_faces ? "faces" : "parts");
}

std::string in_words(const stage::Repair& repair) {
  return "Repair the input, and close cracks up to " +
         (repair.weld ? spelled(*repair.weld) : "the rounding of its coordinates");
}

std::string in_words(const stage::Recognise& recognise) {
  return std::string("Recognise the part's surfaces, and make its bores even prisms") +
         (recognise.holds_bores ? "" : " whose sides may change");
}

std::string in_words(const stage::Merge_pairs& pairs) {
  return "Merge the vertices that lie within " + spelled(pairs.distance) + " of each other";
}

std::string in_words(const stage::Free_topology& free) {
  return "Run the next stages while small parts may go, and unless that looks right, also on a "
         "closed wrap around the model; " +
         Clauses()
             .add_if(free.last_fit_rounds > 0, "fit each to views of the input in up to {} rounds",
                     free.last_fit_rounds)
             .add_if(true, "take the one that looks better")
             .after("");
}

std::string in_words(const stage::Collapse& collapse) {
  using Corners = stage::Collapse::Corners;
  constexpr std::array metrics{"Garland and Heckbert's quadric of the shape",
                               "Garland and Heckbert's quadric of shape and attributes",
                               "Hoppe's quadric of shape and attributes"};
  constexpr std::array schedulers{"in parallel passes", "one at a time on CGAL's scheduler",
                                  "in the order of Hoppe's energy"};
  constexpr std::array efforts{"fast", "balanced", "best"};
  const Collapse_rules& rules = collapse.rules;
  Clauses weights;
  for (const auto& [weight, pattern] :
       {std::pair(&Weights::border, "borders {}"), std::pair(&Weights::seam, "seams {}"),
        std::pair(&Weights::color, "colours {}"), std::pair(&Weights::normal, "normals {}"),
        std::pair(&Weights::texcoord, "texture coordinates {}"),
        std::pair(&Weights::scalar, "other attributes {}")})
    weights.add_if(rules.weights.*weight != Weights().*weight, pattern, rules.weights.*weight);
  return fmt::format("Collapse edges {}, by {}, at the {} effort",
                     schedulers.at(static_cast<std::size_t>(collapse.scheduler)),
                     rules.policy != nullptr
                         ? "the caller's policy"
                         : metrics.at(static_cast<std::size_t>(rules.attributes)),
                     efforts.at(static_cast<std::size_t>(collapse.effort))) +
         Clauses()
             .add_if(rules.plain, "follows its paper to the letter")
             .add_if(!rules.memoryless, "sums its quadrics from the input")
             .add_if(!rules.preserve_volume, "lets the volume change")
             .add_if(rules.seams == Seams::keep, "only shortens seams")
             .add_if(rules.seams == Seams::ignore, "does not hold seams")
             .add_if(!rules.importance.empty(), "multiplies errors by the attribute '{}'",
                     rules.importance)
             .add_if(collapse.corners != Corners::nowhere, "counts the corners that it cuts off{}",
                     collapse.corners == Corners::everywhere
                         ? ""
                         : " if the input looks like a CAD part")
             .add_if(collapse.limits_error_growth, "stops above the count if the error would jump")
             .after(". This stage ") +
         weights.after(". Its weights are: ");
}

std::string in_words(const Patch_options& patches) {
  return Clauses()
      .add_if(patches.planar, "only flat patches")
      .add("{} clusters", patches.clusters)
      .add("a patch angle of {} degrees", patches.patch_angle)
      .add("a neighbour angle of {} degrees", patches.neighbour_angle)
      .add("a notch angle of {} degrees", patches.notch_angle)
      .add("outlines that move by up to {}", patches.chain_tolerance)
      .add_if(patches.plain, "none of Whittle's additions")
      .after(", with ");
}

std::string in_words(const stage::Spbm& spbm) {
  return "Grow patches, simplify their outlines and fill them (SPBM)" + in_words(spbm.patches);
}

std::string in_words(const stage::Cluster_faces& clusters) {
  return fmt::format(
             "Cluster the faces, where like normals weigh {} and compactness {}, and mesh the "
             "clusters",
             clusters.weights.orientation, clusters.weights.compactness) +
         in_words(clusters.patches);
}

std::string in_words(const stage::Greedy_cuts& /*stage*/) {
  return "Advance fronts over the surface in the largest faces that stay near it (greedy cuts)";
}

std::string in_words(const stage::Decimate& decimate) {
  return fmt::format("Remove vertices and fill their holes{}, with features above {} degrees",
                     decimate.plain ? " as the paper does" : "", decimate.feature_angle);
}

std::string in_words(const stage::Cluster_vertices& grid) {
  return fmt::format("Merge the vertices in each cell of a grid{} into {}",
                     Clauses().add("of size {}", grid.cell_size).after(" "),
                     grid.representative == Representative::quadric
                         ? "the point nearest to their faces"
                         : "the most prominent of them");
}

std::string in_words(const stage::Fit& /*stage*/) { return "Fit the result to the input"; }

std::string in_words(const stage::Optimise& /*stage*/) {
  return "Flip edges, and move faces to where they lower the error most";
}

std::string in_words(const stage::Refit& /*stage*/) {
  return "Flip edges and fit again, and use the room that this makes for more collapses";
}

std::string in_words(const stage::Remesh& remesh) {
  Clauses goals;
  goals.add("no angle under {} degrees", remesh.min_angle)
      .add("no edge longer than {}", remesh.max_edge);
  for (const auto& [name, size] : remesh.sizes.of_faces)
    goals.add_if(true, "no edge longer than {} on '{}'", spelled(size), name);
  return goals
      .add_if(!remesh.sizes.attribute.empty(), "no edge longer than the attribute '{}'",
              remesh.sizes.attribute)
      .after("Remesh toward ");
}

std::string in_words(const stage::Bake& bake) {
  return "Lay out a new atlas, and bake the input's looks into textures" +
         Clauses().add("{} texels a side", bake.options.size).after(" of ");
}

std::string in_words(const stage::Map& /*stage*/) {
  return "Map each vertex of the input onto the result, and back";
}

}  // namespace

std::vector<std::string> explain(const Plan& plan) {
  std::vector<std::string> sentences{target_in_words(plan), kept_in_words(plan.keep)};
  plan.for_each_stage([&](const auto& own) {
    sentences.push_back(fmt::format("{}. {}.", sentences.size() - 1, in_words(own)));
  });
  if (plan.keep.solid && plan.method)
    sentences.emplace_back(
        "Early in the collapses, the mesh is moved outward until it is clear of the input.");
  if (plan.find<stage::Remesh>() != nullptr && !plan.keep.error)
    sentences.emplace_back(
        "The stages hold the shape within twice the error that collapses alone would leave at the "
        "count.");
  if (!plan.method) sentences.emplace_back("The input needs no reducing.");
  return sentences;
}

}  // namespace whittle::internal
