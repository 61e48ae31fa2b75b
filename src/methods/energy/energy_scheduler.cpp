// SPDX-License-Identifier: GPL-3.0-or-later
#include "methods/energy/energy_scheduler.h"

#include <queue>
#include <tuple>
#include <utility>

#include "support/parallel.h"
#include "support/select.h"

namespace whittle::internal {
namespace {

/// Damps a step toward the best position, which keeps it where the projections still hold.
constexpr double step_damping = 0.02;
/// The samples say nothing of a face that strays where there are none; this share of the quadric
/// does.
constexpr double quadric_share = 0.1;
/// Orders collapses that move no sample: short edges first.
constexpr double edge_spring_share = 1e-3;

/// From each of the paper's three starts, points are projected and the vertex moved this often.
constexpr int plain_steps = 3;

/// The springs weaken as each face comes to hold more points.
double spring_stiffness(double samples_per_face, bool plain) {
  if (plain) return samples_per_face < 4 ? 1e-2 : samples_per_face < 8 ? 1e-4 : 1e-8;

  return samples_per_face < 4 ? 1e-4 : samples_per_face < 8 ? 1e-5 : 1e-8;
}

/// A point of the input, held by the face that it is nearest to.
struct Sample {
  Vec3 point;
  /// The area that it stands for.
  double weight;
  /// Its row among the input's attributes.
  Index wedge;
  /// How firmly a discontinuity that it lies on holds; zero elsewhere.
  double hold;
  /// What it adds to the energy now.
  double energy;
};

struct Trial {
  Collapse_plan plan;
  double energy;
};

class Energy_scheduler {
 public:
  Energy_scheduler(Collapser& collapser, const Weights& weights)
      : collapser_(collapser),
        mesh_(collapser.mesh()),
        input_rows_(mesh_.attributes),
        samples_(mesh_.faces.size()),
        versions_(mesh_.vertices.size()),
        plain_(collapser.rules().plain) {
    for (Index f = 0; f < mesh_.faces.size(); ++f)
      mean_share_ += area(mesh_.corners(f)) / static_cast<double>(mesh_.vertices.size());
    for (Index v = 0; v < mesh_.vertices.size(); ++v) {
      if (!mesh_.vertices[v].alive()) continue;
      double share = 0;
      mesh_.for_each_spoke(
          v, [&](const Spoke& spoke) { share += area(mesh_.corners(face_of(spoke.corner))) / 3; });
      const Corner corner = mesh_.first_corner(v);
      const bool sharp = is_sharp(v) && has_sharp_edges(v);
      samples_[face_of(corner)].push_back({mesh_.position(v), plain_ ? mean_share_ : share,
                                           mesh_.has_wedges() ? mesh_.wedge(corner) : 0,
                                           !sharp                        ? 0
                                           : mesh_.vertices[v].irregular ? weights.border
                                                                         : weights.seam,
                                           0});
    }
  }

  Collapse_outcome run(std::size_t target, const Progress_callback& progress) {
    const std::size_t start = mesh_.faces.size();
    faces_ = start;
    for (const Strictness strictness : collapser_.strictnesses()) {
      collapser_.set_strictness(strictness);
      for (std::size_t before = 0; faces_ > target && faces_ != before;) {
        before = faces_;
        offer_all();
        for (std::size_t steps = 0; !queue_.empty() && faces_ > target; ++steps) {
          if (steps % 4096 == 0 && progress)
            progress(static_cast<double>(start - faces_) / static_cast<double>(start - target));
          step();
        }
      }
    }
    collapser_.compact();
    return {faces_ <= target ? Stop_reason::target_reached : Stop_reason::no_valid_collapse,
            std::sqrt(worst_squared_error_)};
  }

 private:
  struct Offer {
    double energy;
    Index a, b, version_a, version_b;

    bool operator<(const Offer& other) const {
      return std::tie(energy, a, b) > std::tie(other.energy, other.a, other.b);
    }
  };
  /// The faces that a collapse leaves, each from the new vertex on, and the points that they must
  /// take.
  struct Neighbourhood {
    Workspace work;
    std::vector<Spoke> faces;
    std::vector<Corners> corners;
    std::vector<Sample> samples;
    std::vector<std::size_t> nearest;
    /// The far ends of the discontinuities that leave the new vertex.
    std::vector<Index> sharp;
  };

  bool is_sharp(Index v) const { return mesh_.vertices[v].irregular || mesh_.vertices[v].seam; }

  bool has_sharp_edges(Index v) const {
    Star star;
    mesh_.gather(v, star);
    Star_edges edges;
    edges.assign(mesh_, star);
    return !edges.sides().empty();
  }

  /// Of the edge whose ends were measured.
  void collect(Index a, Index b, Neighbourhood& near) const {
    near.faces.clear();
    near.samples.clear();
    near.sharp.clear();
    for (std::size_t end = 0; end < 2; ++end) {
      for (const Spoke& spoke : near.work.stars[end]) {
        const bool dies = spoke.touches(end == 0 ? b : a);
        if (!dies) near.faces.push_back(spoke);
        if (!dies || end == 0)
          near.samples.insert(near.samples.end(), samples_[face_of(spoke.corner)].begin(),
                              samples_[face_of(spoke.corner)].end());
      }
      assert(near.work.ends[end].known == Edge_end::Known::all);
      for (const Star_edges::Side& side : near.work.ends[end].edges.sides()) {
        if (side.is_first && side.end != a && side.end != b) near.sharp.push_back(side.end);
      }
    }
    near.nearest.resize(near.samples.size());
  }

  /// Projects the samples with the vertex at `position`, and gives them their energies. Returns the
  /// position of least energy for those projections, with springs of the given stiffness.
  Vec3 project_samples(const Vec3& position, double spring, bool with_attributes,
                       Neighbourhood& near) const {
    near.corners.clear();
    for (const Spoke& spoke : near.faces)
      near.corners.push_back(
          {position, mesh_.position(spoke.next), mesh_.position(spoke.previous)});
    Quadric step{};
    for (std::size_t i = 0; i < near.samples.size(); ++i) {
      Sample& sample = near.samples[i];
      const Assignment best = assign_to_nearest(sample.point, near.corners);
      near.nearest[i] = best.triangle;
      double on_curve = infinity;
      for (const Spoke& spoke : near.faces) {
        if (sample.hold > 0 && is_sharp(spoke.next) && is_sharp(spoke.previous))
          on_curve = std::min(on_curve,
                              squared_distance_to_segment(sample.point, mesh_.position(spoke.next),
                                                          mesh_.position(spoke.previous)));
      }
      for (const Index end : near.sharp)
        on_curve = sample.hold > 0
                       ? std::min(on_curve, squared_distance_to_segment(sample.point, position,
                                                                        mesh_.position(end)))
                       : on_curve;
      const Spoke& spoke = near.faces[near.nearest[i]];
      const Corners& corners = near.corners[best.triangle];
      sample.energy =
          sample.weight *
          (best.squared_distance + (on_curve < infinity ? sample.hold * on_curve : 0) +
           (with_attributes ? attribute_error(sample, spoke, best.barycentric, near.work) : 0));
      const Vec3 gap = sample.point - point_at(corners, best.barycentric);
      const Vec3 direction =
          best.squared_distance > 0 ? normalized(gap) : normalized(area_normal(corners));
      step.add_squared(best.barycentric[0] * direction, -dot(direction, gap), sample.weight);
    }
    Vec3 middle{};
    for (const Spoke& spoke : near.faces)
      middle += (0.5 / static_cast<double>(near.faces.size())) *
                (mesh_.position(spoke.next) - position + mesh_.position(spoke.previous) - position);
    step.a.add_identity(step_damping * step.a.trace());
    return position + minimize(step, middle, spring, nullptr).value_or(Vec3{});
  }

  double attribute_error(const Sample& sample, const Spoke& spoke, const Vec3& barycentric,
                         const Workspace& work) const {
    // A point on a seam has several values, and only one was kept.
    if (sample.hold > 0) return 0;
    const Triangle wedges = mesh_.wedges_from(spoke.corner);
    const double* merged =
        &work.merged_rows[work.merge.merged_of(wedges[0]) * mesh_.attributes.width()];
    double error = 0;
    for (const Weighted_column& c : collapser_.metric().columns()) {
      error += square(
          c.scale * (dot(barycentric, {merged[c.column], mesh_.attributes.row(wedges[1])[c.column],
                                       mesh_.attributes.row(wedges[2])[c.column]}) -
                     input_rows_.row(sample.wedge)[c.column]));
    }
    // A point that has slipped over a seam is compared with another chart; no more counts than a
    // face's width.
    return std::min(error,
                    squared_length(mesh_.position(spoke.next) - mesh_.position(spoke.previous)));
  }

  /// From each end and from the middle, as long as each step is valid (Hoppe 1996, section 4.2).
  template <class Energy>
  std::optional<Trial> best_of_three_starts(const Collapse_plan& edge, const Energy& energy_of,
                                            Neighbourhood& near) const {
    std::optional<Trial> best;
    for (const double along : {0.0, 0.5, 1.0}) {
      Vec3 position = (1 - along) * mesh_.position(edge.a) + along * mesh_.position(edge.b);
      for (int step = 0; step < plain_steps; ++step) {
        const Collapse_plan plan =
            collapser_.plan_at(edge.a, edge.b, edge.kept, mesh_.representable(position), near.work);
        if (!collapser_.is_valid(plan, near.work)) break;
        const Trial trial{plan, energy_of(plan, position)};
        if (!best || trial.energy < best->energy) best = trial;
        // A step is found from the faces alone, and would take a vertex off its curve.
        if (is_sharp(edge.a) || is_sharp(edge.b)) break;
      }
    }
    return best;
  }

  std::optional<Trial> try_edge(Index a, Index b, Neighbourhood& near) const {
    collapser_.gather(a, b, near.work);
    const std::optional<Collapse_plan> start =
        collapser_.plan(a, b, std::numeric_limits<double>::max(), near.work);
    if (!start) return std::nullopt;
    const bool changes_curves = !keeps_seams(mesh_, a, b, near.work);
    collect(a, b, near);
    double before = 0;
    for (const Sample& sample : near.samples) before += sample.energy;
    const double crowding =
        static_cast<double>(near.samples.size()) / static_cast<double>(near.faces.size());
    const double spring =
        (plain_ ? mean_share_ * static_cast<double>(near.faces.size()) : start->area) *
        spring_stiffness(crowding, plain_);
    const auto energy_of = [&](const Collapse_plan& plan, Vec3& better) {
      better = project_samples(plan.position, spring, !collapser_.metric().columns().empty(), near);
      double energy =
          edge_spring_share * spring * squared_length(mesh_.position(a) - mesh_.position(b)) -
          before;
      for (const Sample& sample : near.samples) energy += sample.energy;
      return energy + (plain_ ? 0 : quadric_share) * plan.cost + (changes_curves ? plan.cost : 0);
    };
    if (plain_ && !mesh_.vertices[a].stays_put() && !mesh_.vertices[b].stays_put())
      return best_of_three_starts(*start, energy_of, near);
    Vec3 better{};
    const Trial first{*start, energy_of(*start, better)};
    if (crowding < 2 || is_sharp(a) || is_sharp(b) || mesh_.vertices[a].stays_put() ||
        mesh_.vertices[b].stays_put())
      return first;
    const Collapse_plan moved =
        collapser_.plan_at(a, b, start->kept, mesh_.representable(better), near.work);
    if (!collapser_.is_valid(moved, near.work)) return first;
    const Trial second{moved, energy_of(moved, better)};
    return second.energy < first.energy ? second : first;
  }

  void offer(std::vector<std::array<Index, 2>> edges) {
    sort_distinct(edges);
    std::vector<double> energies(edges.size());
    for_each_chunk(edges.size(), 1024, [&](std::size_t begin, std::size_t end) {
      Neighbourhood own;
      for (std::size_t i = begin; i < end; ++i) {
        const std::optional<Trial> trial =
            try_edge(edges[i][0], edges[i][1], edges.size() > 1024 ? own : near_);
        energies[i] = infinity;
        if (trial) energies[i] = trial->energy;
      }
    });
    for (std::size_t i = 0; i < edges.size(); ++i) {
      if (energies[i] < infinity)
        queue_.push({energies[i], edges[i][0], edges[i][1], versions_[edges[i][0]],
                     versions_[edges[i][1]]});
    }
  }

  void add_edges(Index v, std::vector<std::array<Index, 2>>& edges) const {
    mesh_.for_each_spoke(v, [&](const Spoke& spoke) {
      for (const Index other : {spoke.next, spoke.previous})
        edges.push_back({std::min(v, other), std::max(v, other)});
    });
  }

  void offer_all() {
    std::vector<std::array<Index, 2>> edges;
    for (Index v = 0; v < mesh_.vertices.size(); ++v) add_edges(v, edges);
    offer(std::move(edges));
  }

  void step() {
    Offer best = queue_.top();
    queue_.pop();
    if (best.version_a != versions_[best.a] || best.version_b != versions_[best.b]) return;
    // Collapses nearby have changed what it costs; it is worked out again only now that it is due.
    const std::optional<Trial> trial = try_edge(best.a, best.b, near_);
    if (!trial) return;
    if (trial->energy > best.energy && !queue_.empty() && trial->energy > queue_.top().energy) {
      best.energy = trial->energy;
      queue_.push(best);
      return;
    }
    Workspace& work = near_.work;
    const Collapse_plan plan =
        collapser_.plan_at(best.a, best.b, trial->plan.kept, trial->plan.position, work);
    collapser_.guards_allow(plan, work, true);
    project_samples(plan.position, 1, !collapser_.metric().columns().empty(), near_);
    for (const Star& star : work.stars) {
      for (const Spoke& spoke : star) samples_[face_of(spoke.corner)] = {};
    }
    for (std::size_t i = 0; i < near_.samples.size(); ++i)
      samples_[face_of(near_.faces[near_.nearest[i]].corner)].push_back(near_.samples[i]);
    faces_ -= shared_faces(work.stars[0], best.b);
    worst_squared_error_ = std::max(worst_squared_error_, plan.squared_error());
    collapser_.commit(plan, work);
    ++versions_[best.a];
    ++versions_[best.b];
    std::vector<std::array<Index, 2>> edges;
    add_edges(plan.kept, edges);
    offer(std::move(edges));
  }

  Collapser& collapser_;
  Corner_table& mesh_;
  Attribute_table input_rows_;
  std::vector<std::vector<Sample>> samples_;
  std::vector<Index> versions_;
  bool plain_;
  /// The area for each vertex of the input.
  double mean_share_ = 0;
  std::priority_queue<Offer> queue_;
  Neighbourhood near_;
  std::size_t faces_ = 0;
  double worst_squared_error_ = 0;
};

}  // namespace

Collapse_outcome collapse_by_energy(Collapser& collapser, std::size_t target,
                                    const Progress_callback& progress) {
  return Energy_scheduler(collapser, collapser.rules().weights).run(target, progress);
}

}  // namespace whittle::internal
