// SPDX-License-Identifier: GPL-3.0-or-later
#include "cli/simplify_arguments.h"
#include "whittle/clustering.h"
#include "whittle/simplify.h"

namespace whittle::cli {

Command add_segment(CLI::App& app) {
  CLI::App* command = app.add_subcommand("segment", "Colour a mesh by its patches or clusters");
  command->footer(
      "Example: whittle segment part.stl clusters.ply --method face-clustering --clusters 40");
  struct Arguments : File_job {
    Simplify_options options;
  };
  const auto arguments = std::make_shared<Arguments>();
  arguments->add_arguments(*command);
  arguments->options.method = Method::spbm;
  add_choice(*command, "--method", arguments->options.method,
             method_choices({Method::spbm, Method::face_clustering}), "The method (default: spbm)");
  add_patch_flags(*command, arguments->options.patches, arguments->options.cluster_weights);
  return {command, [arguments] {
            Simplify_options& options = arguments->options;
            options.ratio = 1;
            check_options(options);
            if (options.method == Method::face_clustering && !options.patches.clusters)
              throw Option_error("face-clustering needs --clusters");
            if (options.patches.chain_tolerance && !options.patches.planar)
              throw Option_error("--chain-tolerance changes only planar patches");
            return arguments->run([&](Scene& scene, Result& result) {
              const Indexed_mesh mesh = scene.mesh();
              const std::vector<Index> labels =
                  options.patches.clusters
                      ? Face_hierarchy(mesh, options.cluster_weights).cut(*options.patches.clusters)
                      : Patches(mesh, options.patches).labels();
              result.json["clusters"] = *std::max_element(labels.begin(), labels.end()) + 1;
              result.text = result.json["clusters"].dump() + " clusters\n";
              scene = Scene(colored_by_label(mesh, labels));
              Report report;
              report.faces_in = report.faces_out = labels.size();
              return report;
            });
          }};
}

}  // namespace whittle::cli
