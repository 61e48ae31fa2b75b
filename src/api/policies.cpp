// SPDX-License-Identifier: GPL-3.0-or-later
#include "api/pipeline.h"
#include "methods/edge_collapse/collapse_run.h"
#include "methods/edge_collapse/collapser_setup.h"
#include "methods/table.h"
#include "whittle/error.h"
#include "whittle/internal/collapse_session.h"

namespace whittle::internal {

std::shared_ptr<Collapse_session> open_session(Wedge_mesh mesh, const Collapse_options& options) {
  Simplify_options all;
  static_cast<Collapse_options&>(all) = options;
  check_method(all);
  if (!runs_in_parallel(all))
    throw Option_error(std::string(to_string(options.method)) +
                       " has no policies; they are those of quadric, gh97 and gh98");
  Wedge_mesh corners = mesh.attributes.empty() ? Wedge_mesh() : mesh;
  const auto pipeline = std::make_shared<Pipeline>(std::move(mesh), preparation_for(all));
  const Task task = pipeline->task(all, false);
  const Wedge_mesh& input = pipeline->prepared().mesh(0).mesh();
  return std::make_shared<Collapse_session>(
      guarded_collapser(task, task.meshes.empty() ? Reduction{&input, 1, {}} : task.meshes[0]),
      std::shared_ptr<const Wedge_mesh>(pipeline, &input), std::move(corners));
}

}  // namespace whittle::internal
