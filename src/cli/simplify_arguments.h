// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "cli/arguments.h"
#include "whittle/texture.h"

namespace whittle::cli {

Choices<Method> method_choices(const std::vector<Method>& methods);
void add_patch_flags(CLI::App& app, Patch_options& patches, Cluster_weights& weights);

/// The flags that choose and tune a method, for every command that simplifies.
class Simplify_arguments {
 public:
  void add_target(CLI::App& app);
  void add_method(CLI::App& app);
  /// A bake takes its format from `write`, which must outlive this.
  void add_bake(CLI::App& app, const Write_options& write);

  Simplify_options options() const;
  Read_options read_options() const { return read_options_for(options_); }
  /// Gives single attributes of the scene their weights, and drops its small parts if asked to.
  void prepare(Scene& scene, const std::filesystem::path& output, Result& result) const;
  /// Simplifies, and adds the errors of the report to the result.
  Report run(Scene& scene, const Simplify_options& options, Result& result) const;
  std::optional<Bake_options> bake() const {
    return bakes_ ? std::optional(Bake_options{texture_size_, write_->texture_format})
                  : std::nullopt;
  }

 private:
  Simplify_options options_;
  const CLI::Option* memoryless_ = nullptr;
  const CLI::Option* preserve_volume_ = nullptr;
  bool bakes_ = false;
  std::optional<std::size_t> texture_size_;
  const Write_options* write_ = nullptr;
  std::optional<Length> smallest_part_;
  std::vector<std::string> attribute_weights_;
};

}  // namespace whittle::cli
