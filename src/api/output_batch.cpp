// SPDX-License-Identifier: GPL-3.0-or-later
#include "whittle/output_batch.h"
#include "api/joined_levels.h"
#include "image/codecs.h"
#include "io/formats.h"
#include "io/image_formats.h"
#include "io/input_file.h"
#include "io/ply/ply_maps.h"
#include "io/wpm/wpm.h"
#include "measure/picture.h"
#include "measure/sampled_errors.h"
#include "options/check.h"
#include "scene/frames.h"
#include "whittle/measure.h"

namespace whittle {

using namespace internal;

struct Output_batch::State {
  Output_files files;
  std::vector<std::string> warnings;
  std::optional<Position> view;
  Image_converter converter;

  void protect(const Scene_data& scene) {
    for (std::size_t i = 0; i < scene.sources.size(); ++i) files.protect(scene.sources[i], i == 0);
  }
};

Output_batch::Output_batch() : state_(std::make_unique<State>()) {}
Output_batch::~Output_batch() = default;

void Output_batch::protect(const std::filesystem::path& path) { state_->files.protect(path); }
void Output_batch::protect(const Scene& scene) { state_->protect(data_of(scene)); }

void Output_batch::write_scene(const Scene& scene, const std::filesystem::path& path,
                               const Write_options& options) {
  check_output(path, options);
  protect(scene);
  state_->files.start(path, state_->warnings);
  write_to({data_of(scene), options, state_->files, state_->warnings}, state_->converter);
}

void Output_batch::write_lods(const std::vector<Level>& levels, const std::filesystem::path& path) {
  write_lods(levels, path, {});
}

void Output_batch::write_lods(const std::vector<Level>& levels, const std::filesystem::path& path,
                              const Write_options& options) {
  const std::string extension = lower_case(path.extension().string());
  if (extension != ".glb" && extension != ".gltf")
    throw Option_error(
        fmt::format("{}: only glTF and GLB hold several levels in one file", path.string()));
  if (levels.empty()) throw Option_error("there are no levels to write");
  write_scene(joined_levels(levels), path, options);
}

void Output_batch::write_progressive(const Progressive_mesh& mesh,
                                     const std::filesystem::path& path,
                                     const Progressive_file_options& options) {
  Request request;
  request.progressive = options;
  check_ranges(request);
  state_->protect(splits_of(mesh)->frame);
  write_wpm(*splits_of(mesh), options.position_bits, state_->files.start(path, state_->warnings));
}

void Output_batch::write_maps(const Indexed_mesh& input, const Indexed_mesh& result,
                              const Surface_maps& maps, const std::filesystem::path& path) {
  if (lower_case(path.extension().string()) != ".ply")
    throw Option_error(fmt::format("{}: maps are written as .ply", path.string()));
  write_ply_maps(input, result, maps, state_->files.start(path, state_->warnings));
}

void Output_batch::write_picture(const std::vector<const Scene*>& scenes,
                                 const std::filesystem::path& path) {
  write_picture(scenes, {}, path);
}

void Output_batch::write_picture(const std::vector<const Scene*>& scenes,
                                 const std::vector<Picture_label>& labels,
                                 const std::filesystem::path& path) {
  if (scenes.empty()) throw Option_error("a picture needs a scene");
  for (const Scene* scene : scenes) protect(*scene);
  Output_file& file = state_->files.start(path, state_->warnings);
  std::optional<Camera> camera;
  Bitmap picture(scenes.size() * panel_size, panel_size);
  for (std::size_t i = 0; i < scenes.size(); ++i) {
    const Scene_surface surface(data_of(*scenes[i]));
    if (!camera) camera = Camera::framing(surface, state_->view);
    draw_panel(surface, *camera, i, picture);
    if (i == 0) draw_labels(labels, *camera, picture);
  }
  file.write(encode_png(picture));
}

void Output_batch::write_comparison_picture(const Scene& a, const Scene& b,
                                            const std::filesystem::path& path) {
  constexpr std::size_t samples = 50000;
  protect(a);
  protect(b);
  Output_file& file = state_->files.start(path, state_->warnings);
  const Scene_surface first(data_of(a));
  const std::optional<Scene_data> scaled = in_frame_of(data_of(a), data_of(b));
  const Scene_surface second(scaled ? *scaled : data_of(b));
  file.write(encode_png(comparison_picture(
      first, second, sample_errors({first, samples}, {second, samples}, Measured::shape).largest,
      Camera::framing(first, state_->view))));
}

void Output_batch::set_view(const Position& direction) {
  if (!(length(direction) > 0 && length(direction) < infinity))
    throw Option_error("the view needs a direction that is finite and not zero");
  state_->view = direction;
}

std::vector<std::string> Output_batch::commit() {
  state_->files.commit();
  return std::exchange(state_->warnings, {});
}

std::vector<std::string> write_scene(const Scene& scene, const std::filesystem::path& path,
                                     const Write_options& options) {
  Output_batch batch;
  batch.write_scene(scene, path, options);
  return batch.commit();
}

std::vector<std::string> write_lods(const std::vector<Level>& levels,
                                    const std::filesystem::path& path) {
  Output_batch batch;
  batch.write_lods(levels, path);
  return batch.commit();
}

void write_progressive(const Progressive_mesh& mesh, const std::filesystem::path& path,
                       const Progressive_file_options& options) {
  Output_batch batch;
  batch.write_progressive(mesh, path, options);
  batch.commit();
}

void write_picture(const std::vector<const Scene*>& scenes, const std::filesystem::path& path) {
  Output_batch batch;
  batch.write_picture(scenes, path);
  batch.commit();
}

void write_comparison_picture(const Scene& a, const Scene& b, const std::filesystem::path& path) {
  Output_batch batch;
  batch.write_comparison_picture(a, b, path);
  batch.commit();
}

}  // namespace whittle
