// SPDX-License-Identifier: GPL-3.0-or-later
#include "collapse/parallel_scheduler.h"

#include "support/parallel.h"

namespace whittle::internal {
namespace {

constexpr std::size_t threshold_samples = 2048;
/// A sweep has to work out its samples, so it takes one in so many vertices, within these bounds.
/// That saves a tenth of the time on a small mesh.
constexpr std::size_t vertices_per_sweep_sample = 32;
constexpr std::size_t least_sweep_samples = 64;
constexpr std::size_t most_sweep_samples = 512;
/// One edge in so many lies under the cost level.
constexpr std::size_t level_quantile = 25;
/// A pass that takes nothing corrects the offers that it tried, so only some hundreds follow each
/// other. Should a check ever disagree with the ranking, this ends the run in place of a hang.
constexpr std::size_t most_barren_passes = 10'000;
constexpr float no_threshold = std::numeric_limits<float>::max();

/// How an effort trades the order of collapses for time.
struct Pace {
  /// Above this many faces, and this many times the target, sweeps give as good a result as passes
  /// in the order of cost. Without the first, a result of 200 faces has a quarter more error.
  std::size_t sweeps_above_faces;
  double sweeps_above_targets;
  /// The share of the vertices that such a pass offers, far from the target and near it. Early
  /// collapses are too small to show in the result, so their order matters little.
  double far_share;
  double near_share;
  Edge_ranking::Care care;
};

/// Offering more above this many times the target costs 1% in error, and saves a third of the time
/// of the best effort's collapses.
constexpr std::size_t far_above_targets = 4;
/// The share that a sweep offers. The rest are the features that the result is made of,
/// and offering those too adds up to 11% to its error.
constexpr double sweep_share = 0.85;
/// Sweeps aim at this share of the count where they end, which saves a run of ever smaller ones,
/// and up to 14% of the error at low counts.
constexpr double sweep_aim = 0.8;
/// Once a sweep takes no more of the faces, proofs are quicker than a running bound.
constexpr double least_swept_share = 0.1;

Pace pace_of(Effort effort) {
  return effort == Effort::fast ? Pace{500, 1.2, 0.6, 0.3, {2, true}}
                                : Pace{2000, 1.25, 0.3, 0.1, {3, false}};
}

std::size_t sweeps_above(const Pace& pace, std::size_t target) {
  return std::max(pace.sweeps_above_faces, static_cast<std::size_t>(pace.sweeps_above_targets *
                                                                    static_cast<double>(target)));
}

/// Visits about `count` vertices, evenly spread over all meshes, with the number that each stands
/// for.
template <class Visit>
void sample_vertices(const std::vector<Ranked_mesh>& meshes, std::size_t count,
                     const Visit& visit) {
  std::size_t entries = 0;
  for (const Ranked_mesh& mesh : meshes) entries += mesh.ranking.size();
  const std::size_t stride = entries / count + 1;
  std::size_t v = 0;
  for (const Ranked_mesh& mesh : meshes) {
    for (; v < mesh.ranking.size(); v += stride)
      visit(mesh, static_cast<Index>(v), stride * mesh.copies);
    v -= mesh.ranking.size();
  }
}

}  // namespace

Parallel_scheduler::Parallel_scheduler(const std::vector<Scheduled_mesh>& meshes,
                                       const Schedule& schedule)
    : schedule_(schedule) {
  Edge_ranking::Care care = pace_of(schedule.effort).care;
  care.is_batched = std::any_of(meshes.begin(), meshes.end(), [](const Scheduled_mesh& mesh) {
    return mesh.collapser->guards().needs_order();
  });
  for (const Scheduled_mesh& mesh : meshes) {
    const Corner_table& table = mesh.collapser->mesh();
    meshes_.push_back({{*mesh.collapser, std::pow(mesh.collapser->model_size(), -4), care},
                       mesh.copies,
                       table.faces.size(),
                       table.vertices.size()});
    assert(mesh.losses == nullptr || !mesh.collapser->guards().watches_shape());
    pieces_.add_mesh(mesh.losses);
  }
  apply_strictness();
  first_faces_ = faces();
  history_.add(first_faces_, 0);
}

double Parallel_scheduler::worst_error() const {
  double worst = 0;
  for (const Ranked_mesh& mesh : meshes_)
    worst =
        std::max(worst, std::sqrt(mesh.taken.worst_squared_error) / mesh.collapser().model_size());
  return worst;
}

bool Parallel_scheduler::has_held_back() const {
  return error_limit_ && std::any_of(meshes_.begin(), meshes_.end(), [](const Ranked_mesh& mesh) {
           return mesh.taken.met_error_limit;
         });
}

void Parallel_scheduler::compact() {
  parallel_for(meshes_.size(), 1, [&](std::size_t i) { meshes_[i].ranking.compact(); });
}

void Parallel_scheduler::apply_strictness() {
  const bool filters = order_ == Pass_order::sweep && strictness_ == Strictness::strict;
  for (Ranked_mesh& mesh : meshes_)
    mesh.collapser().set_strictness(filters ? Strictness::filtered : strictness_);
}

void Parallel_scheduler::set_order(Pass_order order) {
  if (std::exchange(order_, order) == order) return;
  excess_ = 1;
  apply_strictness();
  for (Ranked_mesh& mesh : meshes_) mesh.ranking.note_all_outdated();
}

void Parallel_scheduler::rank() {
  parallel_for(meshes_.size(), 1, [&](std::size_t i) {
    Edge_ranking& ranking = meshes_[i].ranking;
    if (2 * meshes_[i].vertices() < ranking.size()) ranking.compact();
    if (order_ == Pass_order::sweep) {
      ranking.withdraw_outdated();
    } else {
      ranking.update();
    }
  });
  pieces_.update(meshes_);
}

std::vector<Parallel_scheduler::Cost_sample> Parallel_scheduler::sample_costs() const {
  const std::size_t count = order_ == Pass_order::sweep
                                ? std::clamp(faces() / (2 * vertices_per_sweep_sample),
                                             least_sweep_samples, most_sweep_samples)
                                : threshold_samples;
  std::vector<Cost_sample> samples;
  Workspace work;
  sample_vertices(meshes_, count, [&](const Ranked_mesh& mesh, Index v, std::size_t vertices) {
    if (const float cost = mesh.ranking.estimate(v, work); cost < no_threshold)
      samples.push_back({cost, 2 * vertices});
  });
  sort_coarsely(samples);
  return samples;
}

float Parallel_scheduler::cost_level() {
  for (Ranked_mesh& mesh : meshes_) mesh.ranking.update();
  const auto samples = sample_costs();
  return samples.empty() ? no_threshold : samples[samples.size() / level_quantile].cost;
}

std::size_t Parallel_scheduler::aim(std::size_t target) const {
  if (order_ != Pass_order::sweep) return target;
  return static_cast<std::size_t>(
      sweep_aim * static_cast<double>(sweeps_above(pace_of(schedule_.effort), target)));
}

float Parallel_scheduler::choose_threshold(std::size_t target) const {
  const auto samples = sample_costs();
  if (samples.empty()) return no_threshold;
  // As many faces are offered as are still to go, and under half of the offers are taken. So no
  // edge goes while cheaper ones, which this pass uncovers, would have been enough.
  const double spare = excess_ * static_cast<double>(faces() - aim(target));
  const double share = order_ == Pass_order::sweep ? sweep_share
                       : faces() > far_above_targets * target
                           ? pace_of(schedule_.effort).far_share
                           : pace_of(schedule_.effort).near_share;
  const auto most = static_cast<std::size_t>(share * static_cast<double>(samples.size()));
  std::size_t last = 0;
  for (std::size_t offered = samples[0].faces; last < most && static_cast<double>(offered) < spare;)
    offered += samples[++last].faces;
  return samples[last].cost;
}

bool Parallel_scheduler::is_saturated() const {
  double free = 0;
  double stuck = 0;
  sample_vertices(meshes_, threshold_samples,
                  [&](const Ranked_mesh& mesh, Index v, std::size_t vertices) {
                    const Corner_table::Vertex& vertex = mesh.collapser().mesh().vertices[v];
                    if (!vertex.alive() || vertex.stays_put()) return;
                    free += static_cast<double>(vertices);
                    if (mesh.ranking.candidate(v).cost > no_threshold)
                      stuck += static_cast<double>(vertices);
                  });
  return stuck > saturated_share * free;
}

void Parallel_scheduler::limit_errors() {
  error_limit_ = largest_useful_error(faces());
  for (Ranked_mesh& mesh : meshes_)
    mesh.collapser().limit_error(*error_limit_ * mesh.collapser().model_size());
}

bool Parallel_scheduler::run_pass(std::size_t target) {
  rank();
  const std::size_t before = faces();
  const float threshold =
      std::min(choose_threshold(target), schedule_.cost_limit.value_or(no_threshold));
  // Where pieces alone could take half of what is to go, no edge should cost more than they do.
  // That takes 2% off the error of a scene of many parts.
  const float for_pieces = std::min(threshold, pieces_.cost_of_taking((before - target + 1) / 2));
  const bool has_dropped = pieces_.drop(meshes_, for_pieces, target, false);
  Collapse_pass pass(meshes_, order_, has_dropped ? for_pieces : threshold);
  const std::size_t at_stake = pass.faces_at_stake();
  if (at_stake == 0 || (threshold == schedule_.cost_limit && at_stake < before / level_quantile))
    return has_dropped;
  pass.run(target, batches_);
  history_.add(faces(), worst_error());
  if (schedule_.limits_error_growth && (error_limit_ || is_saturated())) limit_errors();
  // A pass usually takes about a third of what is to go. Adapting to that takes up to 9% off the
  // error of a scene in which most offers are refused.
  const std::size_t taken = before - faces();
  if (4 * taken < before - aim(target))
    excess_ = std::min(2 * excess_, static_cast<double>(before));
  if (2 * taken > before - aim(target)) excess_ = std::max(excess_ / 2, 1.0);
  barren_passes_ = taken == 0 ? barren_passes_ + 1 : 0;
  assert(barren_passes_ < most_barren_passes);
  return barren_passes_ < most_barren_passes;
}

bool Parallel_scheduler::relax(std::size_t target) {
  // It would give up shapes and charts, and still miss the target. That adds a tenth to the error.
  if (has_held_back() && faces() > 2 * target) return false;
  const bool may_drop_constraints =
      !schedule_.holds_soft_constraints &&
      std::any_of(meshes_.begin(), meshes_.end(),
                  [](const Ranked_mesh& mesh) { return mesh.collapser().has_soft_constraints(); });
  if (strictness_ >= Strictness::lenient && !may_drop_constraints) return false;
  strictness_ = strictness_ == Strictness::strict ? Strictness::lenient : Strictness::last_resort;
  excess_ = 1;
  barren_passes_ = 0;
  apply_strictness();
  for (Ranked_mesh& mesh : meshes_) mesh.ranking.note_refusal_of_all();
  return true;
}

void Parallel_scheduler::sweep_while_it_pays(std::size_t target,
                                             const Progress_callback& progress) {
  set_order(Pass_order::sweep);
  for (double share = 1;
       share > least_swept_share && faces() > sweeps_above(pace_of(schedule_.effort), target);) {
    if (progress) progress(1 - static_cast<double>(faces()) / static_cast<double>(first_faces_));
    const std::size_t before = faces();
    run_pass(target);
    share = 1 - static_cast<double>(faces()) / static_cast<double>(before);
  }
}

std::optional<Stop_reason> Parallel_scheduler::run(std::size_t target,
                                                   const Progress_callback& progress,
                                                   std::size_t pause_at) {
  bool may_sweep = schedule_.effort != Effort::best &&
                   std::all_of(meshes_.begin(), meshes_.end(), [](const Ranked_mesh& mesh) {
                     return mesh.collapser().may_sweep();
                   });
  while (faces() > target) {
    if (faces() <= pause_at) return std::nullopt;
    if (progress)
      progress(static_cast<double>(first_faces_ - faces()) /
               static_cast<double>(first_faces_ - target));
    may_sweep = may_sweep && faces() > sweeps_above(pace_of(schedule_.effort), target);
    set_order(may_sweep ? Pass_order::sweep : Pass_order::by_cost);
    if (run_pass(target)) continue;
    // A limit on cost is one on exact costs.
    if (schedule_.cost_limit && std::exchange(may_sweep, false)) continue;
    if (schedule_.cost_limit) return Stop_reason::error_reached;
    if (!relax(target) && !pieces_.drop(meshes_, no_threshold, target, true))
      return Stop_reason::no_valid_collapse;
  }
  return Stop_reason::target_reached;
}

Collapse_outcome collapse_in_passes(Collapser& collapser, std::size_t target,
                                    const Schedule& schedule, const Progress_callback& progress) {
  Parallel_scheduler scheduler({{&collapser}}, schedule);
  const Stop_reason reason = *scheduler.run(target, progress);
  scheduler.compact();
  return {reason, scheduler.worst_error() * collapser.model_size()};
}

}  // namespace whittle::internal
