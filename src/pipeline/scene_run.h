// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "methods/task.h"
#include "pipeline/texture_stages.h"

namespace whittle::internal {

/// A result, before the stages on the output.
struct Reduced_scene {
  Scene_data scene;
  Report report;
  /// As `Pipeline::source_faces`. Empty if the faces are about the input's own.
  std::vector<Index> source_faces = {};
};

/// Repairs and reduces a scene in place, by a plan whose other stages are not its concern.
Report reduce_scene(Scene_data& scene, const Plan& plan, Stage_log& log,
                    std::vector<Index>* source_faces = nullptr);

/// The whole job of `simplify`.
Report simplify_scene(Scene_data& scene, const Request& request,
                      const Texture_stages* textures = nullptr);

/// Puts the plan's words and the stages that have run into the report.
void describe_run(const Plan& plan, Stage_log& log, Report& report);

/// The stages of a plan that work on a whole scene. They change only copies, so that a run which
/// fails or is cancelled has lost nothing. One run serves all levels of a chain.
class Scene_run {
 public:
  /// Runs the stages on the input. `original` and the log must outlive this. `textures` may be null
  /// if no stage needs it.
  Scene_run(const Scene_data& original, const Plan& plan, Stage_log& log,
            const Texture_stages* textures);

  /// What a ratio and a level's error refer to: the original, less any small parts that were
  /// dropped.
  const Scene_data& reference() const { return cleaned_ ? *cleaned_ : original_; }
  /// What is reduced.
  const Scene_data& input() const { return input_ ? *input_ : reference(); }

  bool is_for_bake() const { return is_for_bake_; }

  /// Reduces a copy of the input.
  Reduced_scene reduce(Plan plan) const;
  /// Runs the plan's stages on the output, and completes the report.
  void finish(const Plan& plan, Reduced_scene& result, Seen seen = Seen::from_near) const;

 private:
  const Texture_stages& textures() const {
    assert(textures_ != nullptr);
    return *textures_;
  }
  Scene_data& to_clean();
  void run_stage(const stage::Fill_textures& fill);
  void run_stage(const stage::Drop_parts& drop);
  void run_stage(const stage::Strip_looks& strip);
  void run_stage(const stage::Drop_hidden& drop);

  const Scene_data& original_;
  Stage_log& log_;
  const Texture_stages* textures_;
  bool is_free_;
  bool is_for_bake_ = false;
  std::optional<Scene_data> cleaned_;
  /// What a bake reads from under free topology: one part for all that moves together.
  std::optional<Scene_data> merged_;
  std::optional<Scene_data> input_;
  std::vector<std::string> warnings_;
};

}  // namespace whittle::internal
