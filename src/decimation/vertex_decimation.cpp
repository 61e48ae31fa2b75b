// SPDX-License-Identifier: GPL-3.0-or-later
#include "decimation/vertex_decimation.h"

#include <boost/container/small_vector.hpp>

#include "geometry/morton.h"
#include "geometry/triangle.h"
#include "mesh/prepared_mesh.h"

namespace whittle::internal {
namespace {

template <class T>
using Few = boost::container::small_vector<T, 12>;

enum class Vertex_class { simple, boundary, complex, interior_edge, corner };

/// A face as one of its vertices sees it.
struct Spoke {
  Index face;
  Index slot;
  Index next;
  Index previous;
  Vec3 normal;
};

/// A vertex's faces in order, and what they make of it.
struct Fan {  // NOLINT(bugprone-exception-escape): moving a small vector does not allocate
  Few<Spoke> spokes;
  Vertex_class kind = Vertex_class::complex;
  /// The spokes whose first edge is a feature.
  Few<std::size_t> features;
  double cost = infinity;
};

class Decimator {
 public:
  Decimator(const Wedge_mesh& mesh, double feature_angle)
      : result_(unreduced(mesh)),
        mesh_(result_.mesh),
        feature_cosine_(std::cos(feature_angle)),
        faces_at_(mesh.positions.size()),
        faces_(mesh.triangles.size()) {
    mesh_.locked.resize(mesh.positions.size());
    for (Index f = 0; f < faces_; ++f) {
      for (const Index v : mesh.triangles[f]) faces_at_[v].push_back(f);
    }
  }

  /// Works in passes, as the paper does, each with a higher threshold.
  bool run(std::size_t target, const Progress_callback& progress) {
    const std::size_t start = faces_;
    std::vector<Index> active;
    for (const Morton_entry& entry :
         morton_order(faces_at_.size(), bounding_box(mesh_.positions, mesh_.triangles),
                      [&](std::size_t v) { return mesh_.positions[v]; }))
      active.push_back(entry.item);
    std::vector<double> costs(faces_at_.size());
    changed_.assign(faces_at_.size(), 1);
    while (faces_ > target) {
      if (progress &&
          !progress(static_cast<double>(start - faces_) / static_cast<double>(start - target)))
        return false;
      active.erase(std::remove_if(active.begin(), active.end(),
                                  [&](Index v) { return faces_at_[v].empty(); }),
                   active.end());
      parallel_for(active.size(), 2048, [&](std::size_t i) {
        if (changed_[active[i]] != 0) costs[active[i]] = classify(active[i]).cost;
        changed_[active[i]] = 0;
      });
      std::vector<std::pair<double, Index>> due;
      for (const Index v : active) {
        if (costs[v] < infinity) due.emplace_back(costs[v], v);
      }
      if (due.empty() && takes_corners_) break;
      if (due.empty()) {
        takes_corners_ = true;
        changed_.assign(changed_.size(), 1);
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
    return true;
  }

  Reduced_mesh take() {
    std::vector<Index> alive;
    for (Index f = 0; f < mesh_.triangles.size(); ++f) {
      if (mesh_.triangles[f][0] != no_index) alive.push_back(f);
    }
    return with_faces(result_, alive);
  }

 private:
  const Vec3& at(Index v) const { return mesh_.positions[v]; }
  Index wedge(const Spoke& spoke, Index step) const {
    return mesh_.wedges.empty() ? 0 : mesh_.wedges[spoke.face][(spoke.slot + step) % 3];
  }

  bool is_seam(const Spoke& before, const Spoke& after) const {
    return wedge(before, 0) != wedge(after, 0) || wedge(before, 2) != wedge(after, 1) ||
           (!mesh_.face_groups.empty() &&
            mesh_.face_groups[before.face] != mesh_.face_groups[after.face]);
  }

  /// Returns false unless they make one cycle, or one half of one.
  static bool put_in_order(Few<Spoke>& spokes) {
    const auto opens = [&](const Spoke& s) {
      return std::none_of(spokes.begin(), spokes.end(),
                          [&](const Spoke& o) { return o.previous == s.next; });
    };
    if (const auto first = std::find_if(spokes.begin(), spokes.end(), opens); first != spokes.end())
      std::swap(*first, spokes[0]);
    for (auto s = spokes.begin() + 1; s != spokes.end(); ++s) {
      const auto follows = [&](const Spoke& o) { return o.next == (s - 1)->previous; };
      if (std::count_if(spokes.begin(), spokes.end(), follows) != 1 ||
          std::none_of(s, spokes.end(), follows))
        return false;
      std::swap(*s, *std::find_if(s, spokes.end(), follows));
    }
    return std::none_of(spokes.begin() + 1, spokes.end(),
                        [&](const Spoke& o) { return o.next == spokes.back().previous; });
  }

  Fan classify(Index v) const {
    Fan fan;
    Vec3 normal{};
    Vec3 center{};
    double total = 0;
    for (const Index f : faces_at_[v]) {
      const Triangle& t = mesh_.triangles[f];
      const Index k = t[0] == v ? 0 : t[1] == v ? 1 : 2;
      const Vec3 u = at(t[next_corner(k)]) - at(v);
      const Vec3 w = at(t[previous_corner(k)]) - at(v);
      const Vec3 n = cross(u, w);
      const double size = length(n);
      fan.spokes.push_back(
          {f, k, t[next_corner(k)], t[previous_corner(k)], size > 0 ? (1 / size) * n : n});
      normal += n;
      center += (size / 3) * (u + w);
      total += size;
    }
    const Few<Spoke>& spokes = fan.spokes;
    if (spokes.size() < 2 || spokes.size() > 200 || mesh_.locked[v] || !put_in_order(fan.spokes))
      return fan;
    const bool closed = spokes.back().previous == spokes[0].next;
    Few<std::size_t> seams;
    for (std::size_t i = closed ? 0 : 1; i < spokes.size(); ++i) {
      const Spoke& before = spokes[(i == 0 ? spokes.size() : i) - 1];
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
    const bool noise = squared_length(normal) > square(0.9 * total);
    if (fan.kind == Vertex_class::corner && (takes_corners_ || noise))
      fan.kind = class_for((fan.features = seams).size());
    if (fan.kind == Vertex_class::corner || (closed && spokes.size() < 3)) return fan;

    double squared_distance = total > 0 ? square(dot(normalized(normal), center) / total) : 0;
    if (fan.kind == Vertex_class::simple) {
      // A saddle lies in its average plane, so the spread of its normals counts too.
      squared_distance += 0.03 * std::max(0.0, total - length(normal));
    } else {
      squared_distance =
          closed
              ? squared_distance_to_segment(at(v), at(spokes[fan.features[0]].next),
                                            at(spokes[fan.features[1]].next))
              : squared_distance_to_segment(at(v), at(spokes[0].next), at(spokes.back().previous));
    }
    fan.cost = total * (squared_distance + 1e-12 * total);
    return fan;
  }

  struct Link {
    Index vertex;
    Index wedge;
  };
  using Hole = Few<Link>;
  using Filling = Few<std::array<Link, 3>>;

  bool are_joined(Index a, Index b) const {
    return std::any_of(faces_at_[a].begin(), faces_at_[a].end(), [&](Index f) {
      return std::count(mesh_.triangles[f].begin(), mesh_.triangles[f].end(), b) > 0;
    });
  }

  /// Splits the hole by the plane, square to the average one, that leaves its halves farthest to
  /// either side for the length of the new edge.
  bool fill(const Hole& hole, const Vec3& normal, Filling& filling) const {
    const std::size_t n = hole.size();
    if (n == 3) {
      const Corners t{at(hole[0].vertex), at(hole[1].vertex), at(hole[2].vertex)};
      filling.push_back({hole[0], hole[1], hole[2]});
      return dot(area_normal(t), normal) > 0.2 * length(area_normal(t)) && roundness(t) > 1e-9;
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
        if (!(clearance > best) || are_joined(hole[i].vertex, hole[j].vertex)) continue;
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
    if (!simple && are_joined(fan.spokes[runs[0][0]].next,
                              fan.spokes[(runs[0][0] + runs[0][1] - 1) % n].previous))
      return false;
    const auto is_lid = [&](Index f) {
      return std::all_of(fan.spokes.begin(), fan.spokes.end(), [&](const Spoke& s) {
        return std::count(mesh_.triangles[f].begin(), mesh_.triangles[f].end(), s.next) > 0;
      });
    };
    if (simple && n == 3 &&
        std::any_of(faces_at_[fan.spokes[0].next].begin(), faces_at_[fan.spokes[0].next].end(),
                    is_lid))
      return false;
    Filling filling;
    Few<Index> reused;
    for (const auto& [first, count] : runs) {
      Hole hole;
      Vec3 normal{};
      for (std::size_t i = first; i < first + count; ++i) {
        const Spoke& spoke = fan.spokes[i % n];
        hole.push_back({spoke.next, wedge(spoke, 1)});
        normal += area_normal({at(v), at(spoke.next), at(spoke.previous)});
        if (!simple && i + 1 == first + count) hole.push_back({spoke.previous, wedge(spoke, 2)});
      }
      if (hole.size() < 3 || !fill(hole, normalized(normal), filling)) return false;
      for (std::size_t i = first; reused.size() < filling.size(); ++i)
        reused.push_back(fan.spokes[i % n].face);
    }
    for (const Spoke& spoke : fan.spokes) {
      for (const Index other : {spoke.next, spoke.previous}) {
        faces_at_[other].erase(
            std::find(faces_at_[other].begin(), faces_at_[other].end(), spoke.face));
        changed_[other] = 1;
      }
      mesh_.triangles[spoke.face][0] = no_index;
    }
    faces_at_[v].clear();
    for (std::size_t i = 0; i < filling.size(); ++i) {
      for (std::size_t k = 0; k < 3; ++k) {
        mesh_.triangles[reused[i]][k] = filling[i][k].vertex;
        if (!mesh_.wedges.empty()) mesh_.wedges[reused[i]][k] = filling[i][k].wedge;
        faces_at_[filling[i][k].vertex].push_back(reused[i]);
      }
    }
    faces_ -= n - filling.size();
    return true;
  }

  Reduced_mesh result_;
  Wedge_mesh& mesh_;
  double feature_cosine_;
  bool takes_corners_ = false;
  std::vector<boost::container::small_vector<Index, 10>> faces_at_;
  std::vector<std::uint8_t> changed_;
  std::size_t faces_;
};

}  // namespace

std::optional<Reduced_mesh> decimate(const Wedge_mesh& mesh, std::size_t target,
                                     double feature_angle, const Progress_callback& progress) {
  Decimator decimator(mesh, feature_angle);
  return decimator.run(target, progress) ? std::optional(decimator.take()) : std::nullopt;
}

}  // namespace whittle::internal
