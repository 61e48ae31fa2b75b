// SPDX-License-Identifier: GPL-3.0-or-later
#include "api/image_stages.h"

#include <fmt/format.h>

#include "plan/memory_plan.h"
#include "texture/bake.h"

namespace whittle::internal {
namespace {

void check_memory_for_bake(const Scene_data& scene, const Plan& plan) {
  const auto* bake = plan.find<stage::Bake>();
  assert(bake != nullptr);
  if (!plan.memory) return;
  const Bake_bytes images(scene, bake->options);
  const std::uint64_t needed =
      images.sources + images.page +
      Memory_plan(*plan.memory, plan, {scene.faces(), 0.5, 0}, 0).bytes_for(scene.faces());
  if (needed > *plan.memory)
    throw Option_error(fmt::format(
        "--bake needs about {}M of memory here, and --memory allows {}M; raise that, or "
        "lower --texture-size",
        (needed >> 20U) + 1, *plan.memory >> 20U));
}

void bake_to_order(const Scene_data& original, const Bake_order& order, Scene_data& result,
                   std::vector<std::string>& warnings) {
  const Source_texels source(original);
  Bake_settings settings = settings_for(
      order.options, source,
      order.seen == Seen::from_afar ? order.share : source.share_for(order.share), result.faces());
  settings.is_proxy = order.is_proxy;
  bake(original, result, settings, warnings);
}

}  // namespace

const Texture_stages image_stages{
    [](Scene_data& scene) { return as_scene(scene, fill_textures).warnings; },
    check_memory_for_bake, check_bakeable, [](Scene_data& scene) { strip_looks(scene); },
    bake_to_order};

}  // namespace whittle::internal
