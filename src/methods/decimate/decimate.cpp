// SPDX-License-Identifier: GPL-3.0-or-later
#include "methods/decimate/decimate.h"

#include <utility>

#include "geometry/morton.h"
#include "geometry/triangle.h"
#include "mesh/corner_table.h"
#include "mesh/reduced_mesh.h"
#include "methods/budget.h"
#include "support/progress.h"
#include "support/select.h"

namespace whittle::internal {
namespace {

/// Filling a hole takes cubic time, so a vertex with more faces counts as complex.
constexpr std::size_t highest_valence = 200;
/// Where the faces' normals sum to more than this share of their lengths, a corner is noise.
constexpr double blunt_corner = 0.9;
/// How much the spread of a vertex's normals counts beside its distance from the average plane.
constexpr double saddle_weight = 0.03;
/// The least cosine between a new face and the average plane.
constexpr double least_upright = 0.2;

enum class Vertex_class { simple, boundary, complex, interior_edge, corner };

struct Blade : Spoke {
  Vec3 normal;
};

/// A vertex's faces in order, and what they make of it.
struct Fan {  // NOLINT(bugprone-exception-escape): moving a small vector does not allocate
  Few<Blade> spokes;
  Vertex_class kind = Vertex_class::complex;
  /// The spokes whose first edge is a feature.
  Few<std::size_t> features;
  double cost = infinity;
};

class Decimator {
 public:
  Decimator(const Wedge_mesh& mesh, double feature_angle, bool plain)
      : mesh_(mesh, Corner_table::Layout::as_given),
        box_(bounding_box(mesh.positions, mesh.triangles)),
        feature_cosine_(std::cos(feature_angle)),
        plain_(plain),
        faces_(mesh.triangles.size()) {}

  /// Works in passes, as the paper does, each with a higher threshold.
  void run(std::size_t target) {
    const std::size_t start = faces_;
    std::vector<Index> active;
    for (const Morton_entry& entry : morton_order(mesh_.vertices.size(), box_, [&](std::size_t v) {
           return mesh_.vertices[v].position;
         }))
      active.push_back(entry.item);
    std::vector<double> costs(mesh_.vertices.size());
    while (faces_ > target) {
      checkpoint(static_cast<double>(start - faces_) / static_cast<double>(start - target));
      active.erase(std::remove_if(active.begin(), active.end(),
                                  [&](Index v) { return !mesh_.vertices[v].alive(); }),
                   active.end());
      parallel_for(active.size(), 2048, [&](std::size_t i) {
        if (std::exchange(mesh_.vertices[active[i]].stale, false))
          costs[active[i]] = classify(active[i]).cost;
      });
      std::vector<std::pair<double, Index>> due;
      for (const Index v : active) {
        if (costs[v] < infinity) due.emplace_back(costs[v], v);
      }
      if (due.empty() && (takes_corners_ || plain_)) break;
      if (due.empty()) {
        takes_corners_ = true;
        for (Corner_table::Vertex& vertex : mesh_.vertices) vertex.stale = true;
        continue;
      }
      const auto last =
          due.begin() + static_cast<std::ptrdiff_t>(std::min(
                            due.size() / (faces_ > 4 * target ? 2 : 5), (faces_ - target) / 2));
      std::nth_element(due.begin(), last, due.end());
      const std::pair<double, Index> threshold = *last;
      for (const Index v : active) {
        if (faces_ <= target || std::make_pair(costs[v], v) > threshold) continue;
        const Fan fan = classify(v);
        if (fan.cost <= threshold.first && !remove(v, fan)) costs[v] = infinity;
      }
    }
  }

  Reduced_mesh take() {
    mesh_.compact();
    return with_faces(mesh_.extract(), all_indices(faces_));
  }

 private:
  const Vec3& at(Index v) const { return mesh_.position(v); }
  Index wedge(const Spoke& spoke, Index step) const {
    return mesh_.has_wedges() ? mesh_.wedges_from(spoke.corner)[step] : 0;
  }
  bool is_seam(const Spoke& before, const Spoke& after) const {
    return wedge(before, 0) != wedge(after, 0) || wedge(before, 2) != wedge(after, 1) ||
           mesh_.group(before.corner) != mesh_.group(after.corner);
  }

  /// Returns false unless they make one cycle, or one half of one.
  static bool put_in_order(Few<Blade>& spokes) {
    const auto opens = [&](const Blade& s) {
      return std::none_of(spokes.begin(), spokes.end(),
                          [&](const Blade& o) { return o.previous == s.next; });
    };
    if (const auto first = std::find_if(spokes.begin(), spokes.end(), opens); first != spokes.end())
      std::swap(*first, spokes[0]);
    for (auto s = spokes.begin() + 1; s != spokes.end(); ++s) {
      const auto follows = [&](const Blade& o) { return o.next == (s - 1)->previous; };
      if (std::count_if(spokes.begin(), spokes.end(), follows) != 1 ||
          std::none_of(s, spokes.end(), follows))
        return false;
      std::swap(*s, *std::find_if(s, spokes.end(), follows));
    }
    return std::none_of(spokes.begin() + 1, spokes.end(),
                        [&](const Blade& o) { return o.next == spokes.back().previous; });
  }

  Fan classify(Index v) const {
    Fan fan;
    Vec3 normal{};
    Vec3 center{};
    double total = 0;
    mesh_.for_each_spoke(v, [&](const Spoke& spoke) {
      const Vec3 u = at(spoke.next) - at(v);
      const Vec3 w = at(spoke.previous) - at(v);
      const Vec3 n = cross(u, w);
      const double size = length(n);
      fan.spokes.push_back({spoke, size > 0 ? (1 / size) * n : n});
      normal += n;
      center += (size / 3) * (u + w);
      total += size;
    });
    const Few<Blade>& spokes = fan.spokes;
    if (spokes.size() < 2 || spokes.size() > highest_valence || mesh_.vertices[v].locked ||
        !put_in_order(fan.spokes))
      return fan;
    const bool closed = spokes.back().previous == spokes[0].next;
    Few<std::size_t> seams;
    for (std::size_t i = closed ? 0 : 1; i < spokes.size(); ++i) {
      const Blade& before = spokes[(i == 0 ? spokes.size() : i) - 1];
      if (is_seam(before, spokes[i])) seams.push_back(i);
      if (is_seam(before, spokes[i]) || (dot(before.normal, spokes[i].normal) < feature_cosine_ &&
                                         before.normal != Vec3{} && spokes[i].normal != Vec3{}))
        fan.features.push_back(i);
    }
    const auto class_for = [&](std::size_t features) {
      return !closed         ? (features == 0 ? Vertex_class::boundary : Vertex_class::corner)
             : features == 0 ? Vertex_class::simple
             : features == 2 ? Vertex_class::interior_edge
                             : Vertex_class::corner;
    };
    fan.kind = class_for(fan.features.size());
    // Once corners may go, only seams are features. A corner that is hardly pointed is noise.
    const bool noise = squared_length(normal) > square(blunt_corner * total);
    if (fan.kind == Vertex_class::corner && (takes_corners_ || noise))
      fan.kind = class_for((fan.features = seams).size());
    if (fan.kind == Vertex_class::corner || (closed && spokes.size() < 3)) return fan;

    double squared_distance = total > 0 ? square(dot(normalized(normal), center) / total) : 0;
    if (fan.kind == Vertex_class::simple) {
      // A saddle lies in its average plane, so the spread of its normals counts too.
      if (!plain_) squared_distance += saddle_weight * std::max(0.0, total - length(normal));
    } else {
      squared_distance =
          closed
              ? squared_distance_to_segment(at(v), at(spokes[fan.features[0]].next),
                                            at(spokes[fan.features[1]].next))
              : squared_distance_to_segment(at(v), at(spokes[0].next), at(spokes.back().previous));
    }
    fan.cost = (plain_ ? 1 : total) * (squared_distance + 1e-12 * total);
    return fan;
  }

  struct Link {
    Index vertex;
    Index wedge;
  };
  using Hole = Few<Link>;
  using Filling = std::vector<Face_edit::Face>;

  /// Splits the hole by the plane, square to the average one, that leaves its halves farthest to
  /// either side for the length of the new edge.
  bool fill(const Hole& hole, const Vec3& normal, Filling& filling) const {
    const std::size_t n = hole.size();
    if (n == 3) {
      const Corners t{at(hole[0].vertex), at(hole[1].vertex), at(hole[2].vertex)};
      filling.push_back({{hole[0].vertex, hole[1].vertex, hole[2].vertex},
                         {hole[0].wedge, hole[1].wedge, hole[2].wedge}});
      return dot(area_normal(t), normal) > least_upright * length(area_normal(t)) &&
             roundness(t) > 1e-9;
    }
    double best = 0;
    std::array<std::size_t, 2> ends{};
    for (std::size_t i = 0; i + 2 < n; ++i) {
      for (std::size_t j = i + 2; j < (i == 0 ? n - 1 : n); ++j) {
        const Vec3 line = at(hole[j].vertex) - at(hole[i].vertex);
        const Vec3 side = (1 / dot(line, line)) * cross(line, normal);
        double clearance = infinity;
        for (std::size_t k = 0; k < n && clearance > best; ++k) {
          if (k != i && k != j)
            clearance = std::min(clearance, (k > i && k < j ? 1 : -1) *
                                                dot(side, at(hole[k].vertex) - at(hole[i].vertex)));
        }
        if (!(clearance > best) || mesh_.are_joined(hole[i].vertex, hole[j].vertex)) continue;
        best = clearance;
        ends = {i, j};
      }
    }
    if (best == 0) return false;
    const auto from = hole.begin() + static_cast<std::ptrdiff_t>(ends[0]);
    const auto to = hole.begin() + static_cast<std::ptrdiff_t>(ends[1]);
    Hole rest(to, hole.end());
    rest.insert(rest.end(), hole.begin(), from + 1);
    return fill(Hole(from, to + 1), normal, filling) && fill(rest, normal, filling);
  }

  bool remove(Index v, const Fan& fan) {
    const std::size_t n = fan.spokes.size();
    const bool simple = fan.kind == Vertex_class::simple;
    // The runs of spokes that are filled by themselves, each as its first and its count.
    Few<std::array<std::size_t, 2>> runs{{0, n}};
    if (fan.kind == Vertex_class::interior_edge)
      runs = {{fan.features[0], fan.features[1] - fan.features[0]},
              {fan.features[1], n - fan.features[1] + fan.features[0]}};
    if (!simple && mesh_.are_joined(fan.spokes[runs[0][0]].next,
                                    fan.spokes[(runs[0][0] + runs[0][1] - 1) % n].previous))
      return false;
    bool has_lid = false;
    if (simple && n == 3)
      mesh_.for_each_spoke(fan.spokes[0].next, [&](const Spoke& spoke) {
        has_lid |= spoke.touches(fan.spokes[1].next) && spoke.touches(fan.spokes[2].next);
      });
    if (has_lid) return false;

    // Each run's new faces take the numbers, and so the group, of its own old ones.
    Face_edit edit;
    std::vector<Index> spare;
    for (const auto& [first, count] : runs) {
      Hole hole;
      Vec3 normal{};
      for (std::size_t i = first; i < first + count; ++i) {
        const Blade& spoke = fan.spokes[i % n];
        hole.push_back({spoke.next, wedge(spoke, 1)});
        normal += area_normal({at(v), at(spoke.next), at(spoke.previous)});
        if (!simple && i + 1 == first + count) hole.push_back({spoke.previous, wedge(spoke, 2)});
      }
      if (hole.size() < 3 || !fill(hole, normalized(normal), edit.new_faces)) return false;
      for (std::size_t i = first; i < first + count; ++i)
        (edit.old_faces.size() < edit.new_faces.size() ? edit.old_faces : spare)
            .push_back(face_of(fan.spokes[i % n].corner));
    }
    edit.old_faces.insert(edit.old_faces.end(), spare.begin(), spare.end());
    mesh_.apply(edit);
    faces_ -= spare.size();
    return true;
  }

  Corner_table mesh_;
  Box box_;
  double feature_cosine_;
  bool plain_;
  bool takes_corners_ = false;
  std::size_t faces_;
};

}  // namespace

Outcome run_stage(const stage::Decimate& decimate, const Task& task) {
  reduce_each(task, "decimate", [&](const Single_task& own) {
    Decimator decimator(*own.mesh.input, radians(decimate.feature_angle), decimate.plain);
    decimator.run(*own.faces);
    return decimator.take();
  });
  return {};
}

}  // namespace whittle::internal
