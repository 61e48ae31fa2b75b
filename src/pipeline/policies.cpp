// SPDX-License-Identifier: GPL-3.0-or-later
#include "methods/edge_collapse/collapser_setup.h"
#include "options/check.h"
#include "pipeline/pipeline.h"
#include "whittle/internal/collapse_session.h"

namespace whittle::internal {
namespace {

/// What a session's collapser refers to.
struct Session_input {
  Plan plan;
  Stage_log log;
  Pipeline pipeline;

  Session_input(Wedge_mesh mesh, Plan own)
      : plan(std::move(own)), pipeline(std::move(mesh), plan, log) {}
};

}  // namespace

std::shared_ptr<Collapse_session> open_session(Wedge_mesh mesh, const Collapse_options& options) {
  Request request{{}, Form::cgal_policies};
  static_cast<Collapse_options&>(request.simplify) = options;
  check_request(request);
  Plan plan = plan_for(request);
  if (!plan.collapses_in_parallel())
    throw Option_error(std::string(to_string(options.method)) +
                       " has no policies; they are those of quadric, gh97 and gh98");
  Wedge_mesh corners = mesh.attributes.empty() ? Wedge_mesh() : mesh;
  const auto held = std::make_shared<Session_input>(std::move(mesh), std::move(plan));
  const Task task = held->pipeline.task();
  const Wedge_mesh& input = held->pipeline.prepared().mesh(0).mesh();
  const Reduction reduction = task.meshes.empty() ? Reduction{&input, 1, {}} : task.meshes[0];
  auto collapser =
      std::make_unique<Collapser>(collapser_for(task, reduction, task.collapse().rules));
  watch_from_start(*collapser, reduction);
  return std::make_shared<Collapse_session>(
      std::move(collapser), std::shared_ptr<const Wedge_mesh>(held, &input), std::move(corners));
}

}  // namespace whittle::internal
