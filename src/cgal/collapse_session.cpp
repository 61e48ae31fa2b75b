// SPDX-License-Identifier: GPL-3.0-or-later
#include <utility>

#include "whittle/internal/collapse_session.h"

#include "collapse/collapser.h"
#include "mesh/normals.h"
#include "mesh/reduced_mesh.h"
#include "progressive/recorder.h"
#include "whittle/error.h"

namespace whittle::internal {

struct Collapse_session::State {
  std::shared_ptr<const Wedge_mesh> original;
  std::shared_ptr<Collapser> owned;
  Collapser* collapser = nullptr;
  std::vector<Index> vertex_of;
  std::size_t faces = 0;
  double worst_squared_error = 0;
  double highest_cost = 0;
  std::array<Index, 2> selected{};
  Workspace work;
  /// The input with its own normals, which `original` may have cleared.
  Wedge_mesh input;
  std::unique_ptr<Recorder> recorder;

  void look_at(Index a, Index b) {
    collapser->look_at(vertex_of[a], 0, work);
    collapser->look_at(vertex_of[b], 1, work);
  }

  std::array<Index, 2> gather(Index a, Index b) {
    const std::array<Index, 2> ends{vertex_of[a], vertex_of[b]};
    collapser->gather(ends[0], ends[1], work);
    return ends;
  }
};

Collapse_session::Collapse_session(std::shared_ptr<Collapser> collapser,
                                   std::shared_ptr<const Wedge_mesh> input, Wedge_mesh corners)
    : Collapse_session(*collapser, std::vector<Index>(input->positions.size())) {
  for (Index v = 0; v < input->positions.size(); ++v)
    state_->vertex_of[collapser->mesh().vertex_name[v]] = v;
  state_->original = std::move(input);
  state_->owned = std::move(collapser);
  state_->input = std::move(corners);
}

Collapse_session::Collapse_session(Collapser& collapser, std::vector<Index> vertex_of)
    : state_(std::make_unique<State>()) {
  state_->collapser = &collapser;
  state_->vertex_of = std::move(vertex_of);
  state_->faces = collapser.mesh().faces.size();
}

Collapse_session::~Collapse_session() = default;

void Collapse_session::check_in_step(std::size_t faces) const {
  if (state_->owned && faces != state_->faces)
    throw Option_error(
        "the mesh has changed unseen by its policies; pass their visitor to edge_collapse");
}

std::optional<double> Collapse_session::cost(Index a, Index b,
                                             const std::optional<Position>& position) {
  state_->look_at(a, b);
  const double cost = state_->collapser->cost(state_->work, position ? &*position : nullptr);
  return cost < infinity ? std::optional(cost) : std::nullopt;
}

void Collapse_session::select(Index a, Index b) { state_->selected = {a, b}; }

std::optional<Position> Collapse_session::placement(Index a, Index b) {
  state_->look_at(a, b);
  if (state_->selected != std::array{a, b})
    return state_->collapser->unchecked_position(state_->work);
  state_->selected = {};
  // The edge was queued by its best position. If that is invalid, a far worse one must wait its
  // turn.
  state_->highest_cost = std::max(state_->highest_cost, state_->collapser->cost(state_->work));
  const std::optional<Collapse_plan> plan = state_->collapser->plan(
      state_->vertex_of[a], state_->vertex_of[b], 2 * state_->highest_cost, state_->work);
  return plan ? std::optional(plan->position) : std::nullopt;
}

bool Collapse_session::allows(Index a, Index b, const Position& position) {
  const auto [first, second] = state_->gather(a, b);
  return state_->collapser->is_valid(
      state_->collapser->plan_at(first, second, first, position, state_->work), state_->work);
}

void Collapse_session::commit(Index a, Index b, Index kept, const Position& position) {
  const auto [first, second] = state_->gather(a, b);
  // A borrowed mesh keeps the locked vertex itself, since the scheduler may hold several copies of
  // it.
  const auto& vertices = state_->collapser->mesh().vertices;
  const Index locked = vertices[first].locked ? first : vertices[second].locked ? second : no_index;
  const Collapse_plan plan = state_->collapser->plan_at(
      first, second, !state_->owned && locked != no_index ? locked : state_->vertex_of[kept],
      position, state_->work);
  state_->faces -= shared_faces(state_->work.stars[0], second);
  state_->worst_squared_error = std::max(state_->worst_squared_error, plan.squared_error());
  state_->collapser->guards_allow(plan, state_->work, true);
  state_->collapser->commit(plan, state_->work);
  state_->vertex_of[kept] = plan.kept;
}

void Collapse_session::record() {
  if (state_->faces != state_->original->triangles.size())
    throw Option_error("a recording must start before the first collapse");
  Wedge_mesh input = state_->input.attributes.empty() ? *state_->original : state_->input;
  merge_equal_wedges(input);
  Indexed_mesh leaves = split_at_seams(input);
  leaves.face_groups = input.face_groups;
  leaves.position_type = input.position_type;
  std::vector<Index> vertex_of(leaves.positions.size());
  for (Index corner = 0; corner < 3 * leaves.triangles.size(); ++corner)
    vertex_of[leaves.triangles[corner / 3][corner % 3]] = input.triangles[corner / 3][corner % 3];
  state_->recorder.reset();
  state_->recorder =
      std::make_unique<Recorder>(*state_->collapser, std::move(leaves), std::move(vertex_of));
}

std::shared_ptr<const Split_sequence> Collapse_session::recording() const {
  if (!state_->recorder) throw Option_error("nothing was recorded");
  Split_sequence sequence = state_->recorder->finish();
  sequence.frame.parts[0].name_groups();
  return std::make_shared<const Split_sequence>(std::move(sequence));
}

std::size_t Collapse_session::faces() const { return state_->faces; }
std::optional<double> Collapse_session::certified_error() const {
  return state_->collapser->guards().bound();
}
double Collapse_session::worst_error() const { return std::sqrt(state_->worst_squared_error); }

Reduced_mesh Collapse_session::result() const {
  Corner_table copy = state_->collapser->mesh();
  copy.compact();
  Reduced_mesh reduced = copy.extract();
  fill_facet_normals(reduced.mesh);
  return reduced;
}

}  // namespace whittle::internal
