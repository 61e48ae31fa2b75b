// SPDX-License-Identifier: GPL-3.0-or-later
#include "collapse/collapser.h"

#include "collapse/merged_attributes.h"
#include "mesh/kept_planes.h"
#include "support/parallel.h"

namespace whittle::internal {
namespace {
/// A fallback position may leave a border this many times as far, squared, as the better end does.
constexpr double outline_slack = 4;
/// Keeps an order among the edges of no importance.
constexpr double least_importance = 1e-4;

bool is_affordable(double cost, double limit, Workspace& work) {
  if (cost <= limit && cost < infinity) return true;
  work.cost_to_retry = std::min(work.cost_to_retry, cost);
  return false;
}

/// The plan at another cost, and still with its own mean error.
Collapse_plan repriced(Collapse_plan plan, double cost) {
  plan.area = plan.cost > 0 ? plan.area * (cost / plan.cost) : 0;
  plan.cost = cost;
  return plan;
}
}  // namespace

std::vector<double> importance_weights(const Wedge_mesh& mesh, std::string_view importance) {
  if (importance.empty()) return {};
  const std::vector<double>& values = named_scalar(mesh.attributes, importance).values;
  std::vector<double> weights(mesh.positions.size(), square(least_importance));
  for (std::size_t f = 0; f < mesh.triangles.size(); ++f) {
    for (std::size_t k = 0; k < 3; ++k) {
      double& weight = weights[mesh.triangles[f][k]];
      weight = std::max(weight, square(std::max(0.0, values[mesh.wedges[f][k]])));
    }
  }
  return weights;
}

Collapser::Collapser(const Wedge_mesh& mesh, const Collapse_rules& rules, double model_size)
    : rules_(rules),
      model_size_(model_size),
      mesh_(mesh),
      metric_(mesh_, rules, weighted_columns(mesh, rules, model_size)),
      facing_(mesh),
      weights_(importance_weights(mesh, rules.importance)) {
  facing_.mark(mesh_);
  if (rules.corner_area) corners_.emplace(mesh_);
}

void Collapser::restart() {
  mesh_.classify_vertices();
  metric_ = Metric(mesh_, rules_, metric_.columns());
}

void Collapser::set_strictness(Strictness strictness) {
  strictness_ = strictness;
  if (strictness != Strictness::last_resort || !has_soft_constraints()) return;
  has_dropped_soft_constraints_ = true;
  // The planes that bound the mesh still do.
  mesh_.planes_at.clear();
  guards_.stop_watching_charts();
}

std::vector<Strictness> Collapser::strictnesses() const {
  if (has_soft_constraints())
    return {Strictness::strict, Strictness::lenient, Strictness::last_resort};
  return {Strictness::strict, Strictness::lenient};
}

bool Collapser::may_absorb(Index kept, Index removed) const {
  const Corner_table::Vertex& leaving = mesh_.vertices[removed];
  return !leaving.locked &&
         (!leaving.anchored ||
          (mesh_.vertices[kept].stays_put() &&
           (mesh_.curves.allow(mesh_.vertex_name[kept], mesh_.vertex_name[removed]) ||
            squared_length(mesh_.position(kept) - leaving.position) < square(corner_reach_)))) &&
         keeps_planes(mesh_.planes, mesh_.planes_of(removed), mesh_.position(kept));
}

std::optional<std::size_t> Collapser::end_held_by_seam(const Workspace& work) const {
  if (rules_.seams != Seams::keep) return std::nullopt;
  const Seam_role first = work.ends[0].edges.seam_role();
  const Seam_role second = work.ends[1].edges.seam_role();
  return first == second ? std::nullopt : std::optional<std::size_t>(first > second ? 0 : 1);
}

Placement Collapser::first_choice(const Edge_quadric& q, const Workspace& work) const {
  const Index a = work.stars[0].center();
  const Index b = work.stars[1].center();
  if (const std::optional<std::size_t> end = end_held_by_seam(work))
    return placed_at(q, *end == 0 ? Vec3{} : q.edge);
  if (!is_free(a, b)) return better_end(a, b, q);
  const Placement best = best_placement(q, rules_.preserve_volume);
  return mesh_.planes.empty() ? best : within_planes(a, b, q, best);
}

Placement Collapser::better_end(Index a, Index b, const Edge_quadric& q) const {
  const bool at_a = may_absorb(a, b);
  const bool at_b = may_absorb(b, a);
  if (!at_a && !at_b) return {{}, infinity};
  return placed_at(q, at_a && (!at_b || q.error.c <= q.error(q.edge)) ? Vec3{} : q.edge);
}

Placement Collapser::within_planes(Index a, Index b, const Edge_quadric& q,
                                   const Placement& free) const {
  const Plane_set own = mesh_.planes_of(a) | mesh_.planes_of(b);
  const Vec3& origin = mesh_.position(a);
  const double slack = 1e-9 * (std::abs(q.edge[0]) + std::abs(q.edge[1]) + std::abs(q.edge[2]));
  if (keeps_planes(mesh_.planes, own, origin + free.offset, slack)) return free;
  // The planes hold stiffly, and leave the volume to the other vertices.
  Edge_quadric held = q;
  for_each_plane(mesh_.planes, planes_that_hold(mesh_.planes, own, origin + free.offset),
                 [&](const Kept_plane& plane) {
                   held.error.add_squared(plane.normal, height_over(plane, origin),
                                          stiffness * q.area);
                 });
  const Vec3 position =
      snapped_to_planes(mesh_.planes, own, origin + best_placement(held, false).offset);
  const Placement end = better_end(a, b, q);
  if (!keeps_planes(mesh_.planes, own, position, slack)) return end;
  const Placement inside = placed_at(q, position - origin);
  // A corner of three planes stays bit for bit.
  return end.cost <= (1 + 1e-6) * inside.cost ? end : inside;
}

bool Collapser::keeps_constraints(Index a, Index b, const Vec3& position,
                                  const Workspace& work) const {
  if (rules_.seams == Seams::keep) {
    if (a == b && mesh_.vertices[a].seam && mesh_.position(a) != position) return false;
    const std::optional<std::size_t> end = a == b ? std::nullopt : end_held_by_seam(work);
    if (end && mesh_.position(*end == 0 ? a : b) != position) return false;
  }
  for (std::size_t end = 0; end < 2; ++end) {
    const Index own = end == 0 ? a : b;
    const Index other = end == 0 ? b : a;
    if (mesh_.vertices[own].stays_put() && mesh_.position(own) != position &&
        !(mesh_.position(other) == position && may_absorb(other, own) &&
          has_all_pieces(mesh_, work.stars[1 - end], work.stars[end])))
      return false;
  }
  return keeps_planes(mesh_.planes, mesh_.planes_of(a) | mesh_.planes_of(b), position);
}

bool Collapser::guards_allow(const Collapse_plan& plan, Workspace& work, bool anyway) const {
  work.guarded.moves_charts = false;
  if (moves_charts(plan.a, plan.b)) {
    const std::array names{mesh_.vertex_name[plan.a], mesh_.vertex_name[plan.b]};
    work.guarded.rows.clear();
    for (const Wedge_merge::Member& member : work.merge.members())
      work.guarded.rows.push_back({names[member.end], mesh_.attributes.row(member.wedge),
                                   &work.merged_rows[member.merged * mesh_.attributes.width()]});
    const std::size_t kept = plan.kept == plan.a ? 0 : 1;
    if (!guards_.allow_rows({names[kept], names[1 - kept]}, work.guarded) && !anyway) return false;
  }
  work.guarded.center_rows.clear();
  for (std::size_t end = 0; end < 2 && guards_.holds_rows(); ++end) {
    for (std::size_t f = 0; f < work.stars[end].size(); ++f)
      work.guarded.center_rows.push_back(
          &work.merged_rows[work.merge.merged_at(end, f) * mesh_.attributes.width()]);
  }
  return !guards_.watches_shape() || guards_.allow(mesh_, {plan.a, plan.b}, work.stars, plan.kept,
                                                   plan.position, work.guarded, anyway);
}

std::size_t Collapser::estimate_edges(Workspace& work) const {
  const Star& star = work.stars[0];
  const Index v = star.center();
  const Symmetric estimator = Metric::estimator(work.ends[0]);
  const std::size_t room = star.blocks() * Star::block_size;
  const std::size_t sides = mesh_.vertices[v].irregular ? 2 : 1;
  if (work.estimates.size() < 2 * room) work.estimates.resize(2 * room);
  for (std::size_t side = 0; side < sides; ++side) {
    double* estimates = &work.estimates[side * room];
    work.ends[0].fan.edge_forms(estimator, side == 1, estimates);
    constexpr std::array<double, 2> barred{infinity, 0};
    for (std::size_t f = 0; f < room; ++f)
      estimates[f] = std::abs(estimates[f]) + barred[f < star.size() ? 1 : 0];
    if (weights_.empty() && !mesh_.vertices[v].stays_put()) continue;
    for (std::size_t f = 0; f < star.size(); ++f) {
      const Index other = side == 0 ? star[f].next : star[f].previous;
      estimates[f] = !mesh_.vertices[v].stays_put() || may_absorb(other, v)
                         ? weight_of(v, other) * estimates[f]
                         : infinity;
    }
  }
  return sides * room;
}

double Collapser::cost(Workspace& work, const Vec3* position) const {
  const Index a = work.stars[0].center();
  const Index b = work.stars[1].center();
  if (rules_.policy != nullptr && position == nullptr) return cost_by_policy(a, b);
  const Edge_quadric q = metric_.edge_quadric(mesh_, work);
  Placement placement = first_choice(q, work);
  // Our own choice comes back rounded, which would only add noise to its cost.
  if (position != nullptr && placement.cost < infinity &&
      mesh_.representable(*position) != mesh_.representable(mesh_.position(a) + placement.offset))
    placement = placed_at(q, *position - mesh_.position(a));
  return weight_of(a, b) * (placement.cost + metric_.clamping_cost(mesh_, placement.offset, work));
}

bool Collapser::may_merge(Index a, Index b, Workspace& work) const {
  if (rules_.seams == Seams::keep || (mesh_.vertices[a].irregular && mesh_.vertices[b].irregular)) {
    Metric::find_edges(mesh_, 0, work);
    Metric::find_edges(mesh_, 1, work);
  }
  return !(mesh_.vertices[a].locked && mesh_.vertices[b].locked) &&
         keeps_topology(mesh_, a, b, work) && keeps_pieces(mesh_, a, b, work) &&
         (strictness_ >= Strictness::lenient || keeps_groups(mesh_, a, b, work)) &&
         (rules_.seams != Seams::keep || keeps_seams(mesh_, a, b, work));
}

double Collapser::merge_attributes(const Collapse_plan& plan, bool keeps_rows,
                                   Workspace& work) const {
  const auto holds = [&](Index v) {
    return mesh_.vertices[v].locked || (keeps_rows && v == plan.kept);
  };
  return internal::merge_attributes(mesh_, metric_, plan.position, {holds(plan.a), holds(plan.b)},
                                    work);
}

std::optional<Collapse_plan> Collapser::try_placement(Index a, Index b, const Edge_quadric& q,
                                                      const Placement& placement,
                                                      Workspace& work) const {
  Collapse_plan plan{a, b, a, mesh_.position(a), placement.cost, q.area};
  if (mesh_.vertices[b].locked || (!mesh_.vertices[a].locked && placement.offset == q.edge)) {
    plan.kept = b;
    plan.position = mesh_.position(b);
  } else if (placement.offset != Vec3{}) {
    if (!is_near_its_edge(q, placement.offset)) return std::nullopt;
    plan.position = mesh_.position(a) + placement.offset;
    if (const auto& step = rules_.lattice_step; step && square(2 * *step) < plan.squared_error()) {
      for (double& x : plan.position) x = std::round(x / *step) * *step;
    }
    if (!mesh_.planes.empty())
      plan.position =
          snapped_to_planes(mesh_.planes, mesh_.planes_of(a) | mesh_.planes_of(b), plan.position);
    plan.position = mesh_.representable(plan.position);
  }
  if (plan.squared_error() > squared_error_limit_) {
    work.met_error_limit = true;
    return std::nullopt;
  }
  if (!keeps_constraints(a, b, plan.position, work) ||
      !keeps_shape(mesh_, a, b, plan.position, strictness_, facing_, work))
    return std::nullopt;
  const auto with_attributes = [&](bool keeps_rows) -> std::optional<Collapse_plan> {
    Collapse_plan whole = plan;
    if (mesh_.has_wedges()) {
      whole.cost += merge_attributes(whole, keeps_rows, work);
      if (!keeps_texture_orientation(mesh_, a, b, work)) return std::nullopt;
    }
    if (corners_)
      whole = repriced(
          whole, whole.cost + *rules_.corner_area *
                                  corners_->farthest(mesh_, {a, b}, work.stars, whole.position));
    return guards_allow(whole, work) ? std::optional(whole) : std::nullopt;
  };
  // The best texture coordinates often lie a little outside a chart, where a tight atlas has no
  // room. And new rows at a hub would have to be proved on all of its faces.
  const bool may_keep_rows =
      !rules_.keeps_vertices && plan.position == mesh_.position(plan.kept) &&
      (moves_charts(a, b) || (mesh_.vertices[plan.kept].hub && guards_.holds_rows()));
  const std::optional<Collapse_plan> best = with_attributes(rules_.keeps_vertices);
  return best || !may_keep_rows ? best : with_attributes(true);
}

bool Collapser::only_slides(Index v, const Vec3& position, const Star& star,
                            double tolerance) const {
  const std::size_t curves = mesh_.curves.neighbours(mesh_.vertex_name[v]).size();
  if (mesh_.vertices[v].locked || !mesh_.piece_of_group.empty() || (curves != 0 && curves != 2))
    return false;
  const Vec3 step = position - mesh_.position(v);
  return keeps_planes(mesh_.planes, mesh_.planes_of(v), position) &&
         std::all_of(star.begin(), star.end(), [&](const Spoke& spoke) {
           const auto follows = [&](Index end) {
             return !mesh_.is_feature_edge(v, end) ||
                    length(cross(step, normalized(mesh_.position(end) - mesh_.position(v)))) <=
                        tolerance;
           };
           return follows(spoke.next) && follows(spoke.previous) &&
                  std::abs(
                      dot(step, normalized(area_normal(mesh_.corners(face_of(spoke.corner)))))) <=
                      tolerance;
         });
}

std::optional<Vec3> Collapser::plan_move(Index v, const Vec3& goal, Workspace& work,
                                         const Move_rules& how) const {
  assert(!work.stars[0].empty() && mesh_.source(work.stars[0][0].corner) == v);
  work.stars[1].clear();
  work.guarded.center_rows.clear();
  work.guarded.moves_charts = false;
  const Vec3 position =
      mesh_.representable(snapped_to_planes(mesh_.planes, mesh_.planes_of(v), goal));
  if (position == mesh_.position(v)) return position;
  work.ends[0].fan.assign(mesh_, work.stars[0]);
  const bool may_move =
      keeps_constraints(v, v, position, work) || (how.lifts_anchors && !mesh_.vertices[v].locked) ||
      (how.sliding_tolerance && only_slides(v, position, work.stars[0], *how.sliding_tolerance));
  if (!may_move || !guards_.allow_angles(mesh_, work.stars[0], position) ||
      !keeps_shape(mesh_, v, v, position, how.strictness, facing_, work) ||
      (guards_.watches_shape() &&
       !guards_.allow(mesh_, {v, v}, work.stars, v, position, work.guarded)))
    return std::nullopt;
  return position;
}

void Collapser::commit_move(Index v, const Vec3& position, Workspace& work) {
  if (position == mesh_.position(v)) return;
  guards_.commit(work.guarded);
  mesh_.vertices[v].position = position;
}

bool Collapser::try_move(Index v, const Vec3& goal, Workspace& work, const Move_rules& how) {
  const std::optional<Vec3> position = plan_move(v, goal, work, how);
  if (position) commit_move(v, *position, work);
  return position.has_value();
}

bool Collapser::plan_rows(Index v, const Row_source& row_for, Workspace& work) const {
  const std::size_t width = mesh_.attributes.width();
  Star_wedges& wedges = work.merge.wedges(0);
  wedges.assign(mesh_, work.stars[0]);
  work.merged_rows.resize(wedges.size() * width);
  work.guarded.rows.clear();
  const Index name = mesh_.vertex_name[v];
  for (std::size_t k = 0; k < wedges.size(); ++k) {
    row_for(wedges[k], &work.merged_rows[k * width]);
    work.guarded.rows.push_back(
        {name, mesh_.attributes.row(wedges[k]), &work.merged_rows[k * width]});
  }
  work.guarded.moves_charts = false;
  if (moves_charts(v, v) && !guards_.allow_rows({name, name}, work.guarded)) return false;
  work.guarded.change.clear();
  if (!guards_.holds_rows()) return true;
  work.stars[1].clear();
  work.guarded.center_rows.clear();
  for (std::size_t f = 0; f < work.stars[0].size(); ++f)
    work.guarded.center_rows.push_back(&work.merged_rows[wedges.place_at(f) * width]);
  return guards_.allow(mesh_, {v, v}, work.stars, v, mesh_.position(v), work.guarded);
}

void Collapser::commit_rows(Workspace& work) {
  guards_.commit_rows(work.guarded);
  if (guards_.holds_rows()) guards_.commit(work.guarded);
  const std::size_t width = mesh_.attributes.width();
  const Star_wedges& wedges = work.merge.wedges(0);
  for (std::size_t k = 0; k < wedges.size(); ++k)
    std::copy_n(&work.merged_rows[k * width], width, mesh_.attributes.row(wedges[k]));
}

bool Collapser::keeps_locked_edges(const Face_edit& edit) const {
  for (const Index f : edit.old_faces) {
    const Triangle& old = mesh_.faces[f].vertices;
    for (std::size_t k = 0; k < 3; ++k) {
      const auto has_edge = [&](const auto& face) {
        const Triangle& t = face.vertices;
        return std::count(t.begin(), t.end(), old[k]) > 0 &&
               std::count(t.begin(), t.end(), old[next_corner(k)]) > 0;
      };
      const bool is_locked =
          mesh_.vertices[old[k]].locked && mesh_.vertices[old[next_corner(k)]].locked;
      if ((is_locked || mesh_.is_feature_edge(old[k], old[next_corner(k)])) &&
          std::none_of(edit.new_faces.begin(), edit.new_faces.end(), has_edge))
        return false;
    }
    // Nor is a vertex put into a face that is locked all round.
    if (std::all_of(old.begin(), old.end(), [&](Index v) { return mesh_.vertices[v].locked; }))
      return false;
  }
  return true;
}

Few<Index> Collapser::try_edit(const Face_edit& edit, Workspace& work) {
  if (!keeps_locked_edges(edit)) return {};
  const auto planes_under = [&](const Triangle& t) {
    return mesh_.planes_of(t[0]) & mesh_.planes_of(t[1]) & mesh_.planes_of(t[2]);
  };
  for (std::size_t i = 0; i < edit.new_faces.size(); ++i) {
    const Triangle& t = edit.new_faces[i].vertices;
    const auto keeps_its_planes = [&](Index v) {
      return keeps_planes(mesh_.planes, mesh_.planes_of(v), mesh_.position(v));
    };
    if ((planes_under(mesh_.faces[edit.parent(i)].vertices) & ~planes_under(t)) != 0 ||
        !std::all_of(t.begin(), t.end(), keeps_its_planes) ||
        !facing_.allows(mesh_, mesh_.vertices[t[0]].facing, t[1], t[2],
                        area_normal(mesh_.corners(t))))
      return {};
  }
  if (guards_.watches_shape() && !guards_.allow(mesh_, edit, work.guarded)) return {};
  guards_.commit(work.guarded);
  corners_.reset();
  if (!weights_.empty()) {
    // The vertex of a split counts as much as those around it do on average.
    double sum = 0;
    for (const Index f : edit.old_faces) {
      for (const Index v : mesh_.faces[f].vertices) sum += weight_of(v, v);
    }
    weights_.resize(mesh_.vertex_names(), sum / static_cast<double>(3 * edit.old_faces.size()));
  }
  return mesh_.apply(edit);
}

std::optional<Collapse_plan> Collapser::plan(Index a, Index b, double limit,
                                             Workspace& work) const {
  assert(a != b && mesh_.vertices[a].alive() && mesh_.vertices[b].alive());
  work.cost_to_retry = infinity;
  work.met_error_limit = false;
  if (rules_.policy != nullptr) return plan_by_policy(a, b, limit, work);
  if (weights_.empty()) return plan_by_quadric(a, b, limit, work);
  const std::optional<Collapse_plan> plan = plan_by_quadric(a, b, limit / weight_of(a, b), work);
  work.cost_to_retry *= weight_of(a, b);
  return plan ? std::optional(repriced(*plan, weight_of(a, b) * plan->cost)) : std::nullopt;
}

std::optional<Vec3> Collapser::placement_by_policy(Index a, Index b) const {
  if (!mesh_.vertices[a].stays_put() && !mesh_.vertices[b].stays_put())
    return rules_.policy->placement(edge_for_policy(a, b));
  if (may_absorb(a, b)) return mesh_.position(a);
  return may_absorb(b, a) ? std::optional(mesh_.position(b)) : std::nullopt;
}

double Collapser::cost_by_policy(Index a, Index b) const {
  const std::optional<Vec3> position = placement_by_policy(a, b);
  if (!position) return infinity;
  // Not a number counts as infinite.
  return std::min(infinity, rules_.policy->cost(edge_for_policy(a, b), *position));
}

std::optional<Collapse_plan> Collapser::plan_by_policy(Index a, Index b, double limit,
                                                       Workspace& work) const {
  const std::optional<Vec3> position = placement_by_policy(a, b);
  if (!position) return std::nullopt;
  const Collapse_policy::Edge edge = edge_for_policy(a, b);
  const double cost = rules_.policy->cost(edge, *position);
  if (!is_affordable(cost, limit, work) || !may_merge(a, b, work)) return std::nullopt;
  const Edge_quadric q = measure_edge(work);
  const std::optional<Collapse_plan> plan =
      try_placement(a, b, q, placed_at(q, *position - mesh_.position(a)), work);
  if (!plan || !rules_.policy->allows(edge, plan->position)) return std::nullopt;
  return repriced(*plan, cost);
}

std::optional<Collapse_plan> Collapser::plan_by_quadric(Index a, Index b, double limit,
                                                        Workspace& work) const {
  if (!may_merge(a, b, work)) return std::nullopt;
  const Edge_quadric q = measure_edge(work);
  const Placement best = first_choice(q, work);
  if (!is_affordable(best.cost, limit, work)) return std::nullopt;
  // Another position may lose fewer corners, but costs no less in any other way.
  work.guarded.error.remedy.reset();
  if (const auto plan = try_placement(a, b, q, best, work)) {
    if (is_affordable(plan->cost, limit, work)) return plan;
    if (!corners_) return std::nullopt;
  }
  if (mesh_.vertices[a].locked || mesh_.vertices[b].locked) return std::nullopt;
  // Where the bound refuses the best position, the middle and the ends pass one time in fifty.
  if (work.guarded.error.remedy && is_free(a, b)) return search_placement(a, b, q, best, work);

  std::array<Placement, 3> others{placed_at(q, 0.5 * q.edge), placed_at(q, Vec3{}),
                                  placed_at(q, q.edge)};
  for (Placement& other : others) {
    if (other.offset == best.offset) other.cost = infinity;
  }
  if (!is_free(a, b)) others[0].cost = infinity;
  if (q.outline != nullptr && strictness_ < Strictness::lenient) {
    const double least = std::min((*q.outline)(Vec3{}), (*q.outline)(q.edge));
    for (Placement& other : others) {
      if ((*q.outline)(other.offset) > outline_slack * least + tie_break(q)) other.cost = infinity;
    }
  }
  for (std::size_t tried = 0; tried < others.size(); ++tried) {
    Placement& next =
        *std::min_element(others.begin(), others.end(),
                          [](const Placement& x, const Placement& y) { return x.cost < y.cost; });
    // It may cost less, since it need not keep the volume. But it is only found under a limit that
    // the best position passes.
    next.cost = std::max(next.cost, best.cost);
    if (!is_affordable(next.cost, limit, work)) break;
    if (auto plan = try_placement(a, b, q, next, work);
        plan && is_affordable(plan->cost, limit, work))
      return plan;
    next.cost = infinity;
  }
  return std::nullopt;
}

// The quadric knows only the faces that are there now, and the least squares; the bound asks for
// the least maximum, from the original. Each step mends the fault that the guard has found.
std::optional<Collapse_plan> Collapser::search_placement(Index a, Index b, const Edge_quadric& q,
                                                         Placement placement,
                                                         Workspace& work) const {
  for (int step = 0; step < search_steps_; ++step) {
    const Vec3 remedy = std::exchange(work.guarded.error.remedy, std::nullopt).value_or(Vec3{});
    if (remedy == Vec3{}) break;
    placement.offset += remedy;
    if (const auto plan = try_placement(a, b, q, placement, work)) return plan;
  }
  return std::nullopt;
}

Collapse_plan Collapser::plan_at(Index a, Index b, Index kept, const Vec3& position,
                                 Workspace& work) const {
  const Edge_quadric q = measure_edge(work);
  Collapse_plan plan{a, b, kept, position, placed_at(q, position - mesh_.position(a)).cost, q.area};
  if (mesh_.has_wedges()) plan.cost += merge_attributes(plan, rules_.keeps_vertices, work);
  return plan;
}

bool Collapser::is_valid(const Collapse_plan& plan, Workspace& work) const {
  return keeps_constraints(plan.a, plan.b, plan.position, work) &&
         may_merge(plan.a, plan.b, work) &&
         keeps_shape(mesh_, plan.a, plan.b, plan.position, strictness_, facing_, work) &&
         keeps_texture_orientation(mesh_, plan.a, plan.b, work) && guards_allow(plan, work);
}

void Collapser::commit(const Collapse_plan& plan, Workspace& work) {
  assert(plan.kept == plan.a || plan.kept == plan.b);
  if (observer_) observer_(plan, work);
  if (rules_.policy != nullptr)
    rules_.policy->collapsed(edge_for_policy(plan.a, plan.b), mesh_.vertex_name[plan.kept],
                             plan.position);
  if (!weights_.empty()) weights_[mesh_.vertex_name[plan.kept]] = weight_of(plan.a, plan.b);
  if (corners_) corners_->commit(mesh_, {plan.a, plan.b}, work.stars, plan.position);
  guards_.commit(work.guarded);
  guards_.commit_rows(work.guarded);
  metric_.accumulate(mesh_, plan.kept, plan.position, work);
  if (mesh_.has_wedges()) {
    const std::size_t width = mesh_.attributes.width();
    for (std::size_t merged = 0; merged < work.merge.size(); ++merged) {
      std::copy_n(&work.merged_rows[merged * width], width,
                  mesh_.attributes.row(work.merge.leader(merged)));
    }
    // A single wedge at the first end is the leader already.
    for (std::size_t end = work.merge.wedges(0).size() == 1 ? 1 : 0; end < 2; ++end) {
      for (std::size_t f = 0; f < work.stars[end].size(); ++f)
        mesh_.wedge(work.stars[end][f].corner) = work.merge.leader(work.merge.merged_at(end, f));
    }
  }
  const std::size_t kept_end = plan.kept == plan.a ? 0 : 1;
  const Index removed = kept_end == 0 ? plan.b : plan.a;
  mesh_.vertices[plan.kept].position = plan.position;

  mesh_.merge_vertices(plan.kept, work.stars[kept_end], removed, work.stars[1 - kept_end]);
}

Corner_table::Survivors Collapser::compact() {
  Corner_table::Survivors survivors = mesh_.compact();
  metric_.compact(survivors);
  return survivors;
}

}  // namespace whittle::internal
