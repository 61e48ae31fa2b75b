// SPDX-License-Identifier: GPL-3.0-or-later
#include "whittle/tileset.h"

#include <fmt/format.h>

#include <thread>

#include "api/requests.h"
#include "io/blocks.h"
#include "io/image_formats.h"
#include "io/input_file.h"
#include "io/leftovers.h"
#include "mesh/attribute_table.h"
#include "scene/frames.h"
#include "scene/material_keys.h"
#include "support/parallel.h"
#include "support/progress.h"
#include "support/stopwatch.h"
#include "texture/bake.h"
#include "tiles/cells.h"
#include "tiles/scratch_folder.h"
#include "tiles/staged_input.h"
#include "tiles/streamed_input.h"
#include "tiles/texel_store.h"
#include "tileset/leaves.h"
#include "tileset/tileset_folder.h"
#include "tileset/upper_tiles.h"

namespace whittle::internal {
namespace {

namespace fs = std::filesystem;

/// What is made into tiles: a scene, or else a file or a folder.
struct Tileset_input {
  const Scene* scene;
  fs::path path;
};

/// A cell is cut into a power of four of leaves, which are about 85% full. It has at least this
/// many faces, so that the cells are few.
std::size_t faces_a_cell(const Tile_budget& budget) {
  constexpr std::size_t least = 40000;
  std::size_t faces = budget.faces * 17 / 5;
  while (faces < least) faces *= 4;
  return faces;
}

/// For the program, and for one thread's tile with its children, from peaks that were measured.
constexpr std::uint64_t fixed_tileset_bytes = 32U << 20U;
std::uint64_t bytes_a_worker(const Face_source& source, const Texel_store& texels,
                             const Tile_budget& budget) {
  const std::uint64_t values = source.layout().attribute_values();
  const std::vector<Material>& materials = source.model().materials;
  const std::vector<double> areas = source.texture_areas();
  std::set<std::pair<Texture_role, std::string>> maps;
  double shown = 0;
  for (std::size_t m = 0; m < materials.size(); ++m) {
    Image_size largest{};
    for (const Texture& texture : materials[m].textures) {
      maps.insert(purpose_of(texture));
      largest = std::max(largest, texels.size(texture.image));
    }
    shown += areas[m] * static_cast<double>(largest[0] * largest[1]);
  }
  // Texture coordinates are not simplified along.
  const std::uint64_t kept_values =
      values - (maps.empty() ? 0 : std::min<std::uint64_t>(values, 2));
  const std::uint64_t of_faces = std::max(
      std::min<std::uint64_t>(source.faces(), faces_a_cell(budget)) * (250 + 40 * values),
      std::min<std::uint64_t>(source.faces(), 6 * budget.faces) * (400 + 80 * kept_values));
  // The pages of a tile's children and its own, which are about two thirds full.
  const auto of_pages =
      static_cast<std::uint64_t>(std::min(shown, 4 * budget.texels())) * 14 * maps.size();
  return of_faces + of_pages + (maps.empty() ? 0 : 8U << 20U);
}

/// An absolute path without a last slash, so that it has a parent.
fs::path as_folder(const fs::path& given) {
  if (given.empty()) throw Option_error("the tileset's folder has no name");
  const fs::path path = fs::absolute(given).lexically_normal();
  return path.has_filename() ? path : path.parent_path();
}

/// All that the tiles depend on, so that only the same job resumes from them.
std::string tileset_job(const Tileset_input& input, const fs::path& folder,
                        const Request& request) {
  return fmt::format("tileset 1 {} {} {} {} {} {} {}",
                     input.scene != nullptr ? std::hash<std::string>()(pickled(*input.scene))
                                            : fingerprint_of(blocks_of(input.path)),
                     folder.string(), request.tile_faces, request.frame.meters_per_unit.value_or(0),
                     request.frame.z_up, static_cast<int>(request.writing.compression),
                     request.writing.texture_format
                         ? static_cast<int>(*request.writing.texture_format)
                         : -1) +
         (request.tessellation ? spelled(*request.tessellation) : "") +
         (request.reading.fuse ? " fused" : "");
}

class Tileset_run {
 public:
  Tileset_run(const Tileset_input& input, const fs::path& folder, const Request& request,
              const Team& team)
      : input_(input),
        folder_(as_folder(folder)),
        request_(request),
        budget_{request.tile_faces},
        team_(team),
        memory_(team_.memory(request.memory)),
        scratch_(request.scratch.empty() ? folder_.parent_path() : fs::path(request.scratch),
                 tileset_job(input, folder_, request), team_.leads()) {}

  Tileset_report run() {
    const Stopwatch stopwatch;
    report_.cancelled = !open() || !make_tiles();
    report_.seconds = stopwatch.seconds();
    return std::move(report_);
  }

 private:
  Progress_callback progress(double from, double to) const {
    return part_of(request_.simplify.progress, from, to);
  }
  void warn(const std::string& sentence) {
    if (std::count(report_.warnings.begin(), report_.warnings.end(), sentence) == 0)
      report_.warnings.push_back(sentence);
  }

  /// A format that cannot be streamed is read whole, unless it is a binary STL that is too large.
  bool reads_in_place() const {
    constexpr std::uint64_t bytes_a_byte_of_file = 8;
    if (input_.scene != nullptr) return false;
    for (const fs::path& block : blocks_of(input_.path)) {
      if (can_stream(block) || !is_mesh_file(block)) continue;
      const Streamed_input file(block);
      const std::uint64_t needed =
          fixed_tileset_bytes + bytes_a_byte_of_file * fs::file_size(block);
      if (needed <= memory_) continue;
      if (block == input_.path && file.obstacle().empty()) return true;
      throw Option_error(
          fmt::format("{}: it needs about {}M of memory, since its format is read whole; OBJ, PLY "
                      "and glTF are not",
                      block.string(), (needed >> 20U) + 1));
    }
    return false;
  }

  bool open() {
    const fs::path& scratch = scratch_.path();
    bool is_in_place = false;
    team_.together([&] {
      check_tileset_folder(folder_);
      is_in_place = reads_in_place();
      return true;
    });
    const auto stage = [&] {
      scratch_.create();
      // Without them, a run was killed as it moved its tiles out.
      if (!fs::exists(Tile_files::contents_in(scratch))) empty_out(scratch);
      fs::create_directory(Tile_files::contents_in(scratch));
      if (input_.scene != nullptr) return Staged_input::stage(data_of(*input_.scene), scratch);
      if (!is_in_place)
        Staged_input::stage(input_.path, read_options_of(request_, "tile.glb"), scratch);
      fs::create_directory(Tile_files::contents_in(scratch));
    };
    return team_.by_leader(progress(0, 0.05), stage) && team_.together([&] {
      if (is_in_place) {
        source_ = std::make_unique<Streamed_input>(input_.path);
        warn("the file is too large to read whole, so any colours of its faces are left out");
      } else {
        source_ = std::make_unique<Staged_input>(scratch);
      }
      take_model();
      return true;
    });
  }

  void take_model() {
    if (source_->faces() == 0) throw Input_error("the scene draws no faces");
    Scene scene = scene_of(source_->model());
    declare_frame(scene, request_.frame);
    model_ = std::move(data_of(scene));
    try {
      check_bakeable(model_);
    } catch (const Input_error& error) {
      throw Input_error((input_.path.empty() ? "" : input_.path.string() + ": ") + error.what());
    }
    for (const std::string& warning : model_.warnings) warn(without_prefix(warning, input_.path));
    for (const std::string& lost : model_.gltf_only) warn("left out of the tileset: " + lost);
    if (model_.parts[0].moves) warn("a tileset does not move, so it has the model's default pose");
  }

  std::size_t workers(const Texel_store& texels) const {
    const std::uint64_t each = bytes_a_worker(*source_, texels, budget_);
    if (fixed_tileset_bytes + each > memory_)
      throw Option_error(fmt::format(
          "tiles of {} faces need about {}M of memory; raise --memory, or lower --tile-faces",
          budget_.faces, ((fixed_tileset_bytes + each) >> 20U) + 1));
    return std::min<std::uint64_t>(
        (memory_ - fixed_tileset_bytes) / each,
        request_.simplify.threads.value_or(std::max(1U, std::thread::hardware_concurrency())));
  }

  bool make_tiles() {
    const fs::path& scratch = scratch_.path();
    std::optional<Cells> sorted;
    team_.together(
        [&] { return sorted.emplace(*source_, scratch, faces_a_cell(budget_)).count() > 0; });
    const Cells& cells = sorted.value();
    if (!cells.distribute(team_, std::nullopt, progress(0.05, 0.08)) ||
        !Texel_store::fill(model_.images, scratch, team_, memory_, progress(0.08, 0.12)))
      return false;
    const Texel_store texels(model_.images.size(), scratch);
    const std::size_t at_once = workers(texels);
    const Compression compression = request_.writing.compression == Compression::as_input
                                        ? Compression::none
                                        : request_.writing.compression;
    const Content_frame frame(conversion(frame_of(model_), {1, false}), cells.box(),
                              cells.short_edge(), compression);
    if (frame.loses_detail())
      warn(
          "the model is so wide that the floats of a tile round its short edges by over a "
          "sixteenth");
    const Tile_files files(scratch, frame,
                           {false, true, compression, request_.writing.texture_format},
                           model_.credits);
    const Texture_format format =
        request_.writing.texture_format.value_or(usual_format(model_, Texture_format::jpeg));

    const Repacker repacker(model_, texels, source_->texture_areas(), format);
    const auto cell_step = [](std::size_t cell) { return fmt::format("cell-{}", cell); };
    const auto cut_cell = [&](std::size_t cell) {
      if (!files.is_finished(cell_step(cell)))
        files.finish(cell_step(cell), Leaf_cutter{frame, repacker, files, budget_}.run(
                                          cell, read_cell(cells, cell)));
    };
    if (!team_.share_out(cells.count(), progress(0.12, 0.3), cut_cell, at_once)) return false;
    std::vector<std::vector<Tile_record>> leaves(cells.count());
    for (std::size_t cell = 0; cell < cells.count(); ++cell)
      leaves[cell] = take(files.finished(cell_step(cell)));

    Tile_tree tree(leaves);
    const bool is_painted =
        find_attribute(model_.parts[0].mesh.attributes, Attribute_kind::color) != nullptr;
    return make_upper_tiles(tree, {tree, files, frame, budget_, format, is_painted}, at_once) &&
           finish(tree, frame);
  }

  Part read_cell(const Cells& cells, std::size_t cell) const {
    // No cut parts faces that have one middle, so a cell may be far larger than the others.
    constexpr std::uint64_t bytes_a_crowded_face = 2000;
    Part part = cells.read(
        cell, std::max<std::uint64_t>(4 * faces_a_cell(budget_), memory_ / bytes_a_crowded_face));
    part.mesh.face_groups.resize(part.mesh.triangles.size());
    return part;
  }

  std::vector<Tile_record> take(Finished_step step) {
    for (const std::string& warning : step.warnings) warn(warning);
    return std::move(step.tiles);
  }

  bool make_upper_tiles(Tile_tree& tree, const Upper_tile_maker& maker, std::size_t at_once) {
    const auto all = static_cast<double>(tree.tiles.size() - tree.root().end_leaf);
    double done = 0.3;
    for (unsigned height = 1; height <= tree.root().height; ++height) {
      std::vector<Tile*> level;
      for (Tile& tile : tree.tiles) {
        if (tile.height == height) level.push_back(&tile);
      }
      const auto make = [&](std::size_t i) {
        if (!maker.files.is_finished(level[i]->name))
          maker.files.finish(level[i]->name, maker.run(*level[i]));
      };
      const double from =
          std::exchange(done, done + 0.69 * static_cast<double>(level.size()) / all);
      if (!team_.share_out(level.size(), progress(from, done), make, at_once)) return false;
      for (Tile* tile : level) tile->record = take(maker.files.finished(tile->name)).at(0);
    }
    return true;
  }

  bool finish(const Tile_tree& tree, const Content_frame& frame) {
    // No process may still be reading when the files are moved.
    const Progress_callback& last = request_.simplify.progress;
    if (!team_.together([&] { return !last || last(1); })) return false;
    std::optional<Geographic_position> origin;
    if (const std::optional<Position>& given = request_.origin)
      origin = {(*given)[0], (*given)[1], (*given)[2]};
    return team_.by_leader({}, [&] {
      const Tileset_json index(tree, budget_, frame.root_transform(origin, report_.warnings));
      publish(index, scratch_.path(), folder_, model_.sources);
      clear_leftovers(
          scratch_.path().parent_path(),
          [&](const fs::path& other) { return other == scratch_.path(); }, report_.warnings);
      report_.faces = source_->faces();
      report_.tiles = index.tiles.size();
      report_.leaves = tree.root().end_leaf;
      report_.levels = index.levels;
      report_.geometric_error = index.root_error;
      report_.bytes = index.text.size();
      for (const Tile* tile : index.tiles) report_.bytes += tile->record.bytes;
    });
  }

  const Tileset_input& input_;
  fs::path folder_;
  const Request& request_;
  Tile_budget budget_;
  Teamwork team_;
  std::uint64_t memory_;
  Scratch_folder scratch_;
  std::unique_ptr<Face_source> source_;
  /// The source's, in the frame that the user has declared.
  Scene_data model_;
  Tileset_report report_;
};

Tileset_report run_tileset(const Tileset_input& input, const fs::path& folder,
                           const Request& request, const Team& team) {
  check_request(request);
  if (const std::optional<Position>& origin = request.origin;
      origin && !(std::abs((*origin)[0]) <= 90 && std::abs((*origin)[1]) <= 180 &&
                  std::abs((*origin)[2]) <= 1e7))
    throw Option_error(
        "--origin needs a latitude from -90 to 90, a longitude from -180 to 180, and a height in "
        "metres");
  Tileset_report report;
  with_thread_limit(request.simplify.threads,
                    [&] { report = Tileset_run(input, folder, request, team).run(); });
  return report;
}

Request request_of(const Tileset_options& options) {
  Request request;
  request.tile_faces = options.tile_faces;
  if (options.origin)
    request.origin = {options.origin->latitude, options.origin->longitude, options.origin->height};
  request.frame = options.frame;
  request.writing.compression = options.compression;
  request.writing.texture_format = options.texture_format;
  request.memory = options.memory;
  request.scratch = options.scratch.string();
  request.simplify.threads = options.threads;
  request.simplify.progress = options.progress;
  return request;
}

}  // namespace

Tileset_report write_tileset(const fs::path& input, const fs::path& folder, const Request& request,
                             const Team& team) {
  return run_tileset({nullptr, input}, folder, request, team);
}

Tileset_report write_tileset(const Scene& scene, const fs::path& folder, const Request& request,
                             const Team& team) {
  return run_tileset({&scene, {}}, folder, request, team);
}

}  // namespace whittle::internal

namespace whittle {

Tileset_report write_tileset(const std::filesystem::path& input,
                             const std::filesystem::path& folder, const Tileset_options& options) {
  return internal::write_tileset(input, folder, internal::request_of(options), options.team);
}

Tileset_report write_tileset(const Scene& scene, const std::filesystem::path& folder,
                             const Tileset_options& options) {
  return internal::write_tileset(scene, folder, internal::request_of(options), options.team);
}

}  // namespace whittle
