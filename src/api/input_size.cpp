// SPDX-License-Identifier: GPL-3.0-or-later
#include "api/input_size.h"

#include "io/blocks.h"
#include "io/input_file.h"
#include "mesh/validate.h"
#include "options/check.h"
#include "plan/memory_plan.h"
#include "texture/bake.h"
#include "tiles/streamed_input.h"

namespace whittle::internal {

Input_size size_of_input(const std::filesystem::path& input, Detail detail) {
  Input_size size;
  const bool is_folder = std::filesystem::is_directory(input);
  if (!is_folder) {
    const Streamed_input file(input);
    size = {file.faces(), detail == Detail::counts ? file.vertices_a_face() : 3,
            file.layout().attribute_values()};
    size.is_read_in_place = file.obstacle().empty();
    if (size.is_read_in_place) return size;
    if (!can_stream(input)) {
      size.obstacle = file.obstacle();
      size.vertices_a_face = 0.5;
      return size;
    }
  }
  if (const std::optional<Outline> outline =
          detail == Detail::counts ? outline_of(input) : std::nullopt) {
    const double listed = static_cast<double>(outline->vertices) /
                          static_cast<double>(std::max<std::uint64_t>(outline->faces, 1));
    // Most copies of a vertex are for a seam, and take about a third of what a vertex does.
    return {outline->faces, 0.5 + std::clamp(listed - 0.5, 0.0, 2.5) / 3, outline->values,
            outline->looks, outline->moves ? "it has animations, skins or morph targets" : ""};
  }
  // Compressed glTF has the most faces for its size, and a text about the fewest.
  const std::uint64_t bytes_a_face = detail == Detail::worst_case ? 2 : 32;
  size = {0, 0.5, detail == Detail::worst_case ? 8U : 0U};
  for (const std::filesystem::path& block : blocks_of(input))
    size.faces += Random_access_file(block).size() / bytes_a_face;
  // Its buffers are files of their own.
  if (detail == Detail::worst_case && lower_case(input.extension().string()) == ".gltf")
    size.faces = max_faces;
  return size;
}

std::uint64_t bytes_to_carry(const std::vector<Image_file>& images) {
  std::uint64_t bytes = 0;
  for (const Image_file& image : images)
    bytes += image.bytes ? image.bytes->size() : image.on_disk.value_or(Byte_range{}).size;
  return 3 * bytes;
}

std::uint64_t Input_size::bytes_in_memory(const Request& request) const {
  const Plan plan = plan_for(request);
  // A tolerance may keep every face, which only a cap that was asked for must allow for.
  const std::uint64_t target =
      std::min<std::uint64_t>(faces, plan.target.count(faces).value_or(request.memory ? faces : 0));
  const std::uint64_t of_mesh =
      Memory_plan(0, plan, {faces, vertices_a_face, values}, target).bytes_for(faces);
  const auto* bake = plan.find<stage::Bake>();
  const auto of_bake = [&](const Bake_bytes& images) { return images.sources + images.page; };
  return of_mesh + bytes_to_carry(looks.images) +
         (bake != nullptr ? of_bake({looks, bake->options}) : 0);
}

std::optional<std::string> refusal_out_of_core(Request request) {
  request.form = Form::out_of_core;
  try {
    check_request(request);
  } catch (const Option_error& refusal) {
    return refusal.what();
  }
  return std::nullopt;
}

}  // namespace whittle::internal
