// SPDX-License-Identifier: GPL-3.0-or-later
#include "tiles/staged_input.h"

#include "io/blocks.h"
#include "io/input_file.h"
#include "io/pickle/pickle.h"
#include "mesh/attribute_table.h"
#include "mesh/mesh_edits.h"
#include "mesh/position_index.h"
#include "scene/scene_joiner.h"
#include "support/progress.h"
#include "tiles/scratch_folder.h"

namespace whittle::internal {
namespace {

/// Vertices are counted in an even share of their hashes.
constexpr std::uint64_t counted_one_in = 64;

struct Staged_summary {
  std::uint64_t pieces;
  double vertices_a_face;
  std::uint64_t fingerprint;
};

Soup_layout layout_of(const Indexed_mesh& mesh) {
  std::vector<Attribute> headers;
  for (const Attribute& attribute : mesh.attributes) headers.push_back(header_of(attribute));
  return {mesh.position_type, headers, true};
}

bool are_alike(const Soup_layout& a, const Soup_layout& b) {
  const std::vector<Attribute>& own = a.empty_mesh().attributes;
  const std::vector<Attribute>& other = b.empty_mesh().attributes;
  return a.corner_bytes() == b.corner_bytes() && a.values() == b.values() &&
         std::equal(own.begin(), own.end(), other.begin(), other.end(),
                    [](const Attribute& x, const Attribute& y) {
                      return x.name == y.name && x.width == y.width;
                    });
}

Scene_data staged_model(const std::filesystem::path& folder) {
  Scene scene = unpickled(read_file(folder / "model"));
  return std::move(data_of(scene));
}

}  // namespace

class Staged_input::Writer {
 public:
  explicit Writer(std::filesystem::path folder)
      : folder_(std::move(folder)), file_(folder_ / "faces") {}

  void add(const Scene_data& block, const Part& piece) {
    if (!piece.mesh.lines.empty() || !piece.mesh.points.empty()) lost_.insert("lines and points");
    if (!piece.mesh.face_attributes.empty()) return add(block, without_face_attributes(piece));
    for (std::size_t i = 0; i < piece.placements.size(); ++i) {
      checkpoint_closer(0.002);
      write(joiner_.add_piece(block, piece, i));
    }
    if (!piece.placements.empty()) joiner_.add_texture_areas(block, piece, texture_areas_);
  }

  void close_block(const Scene_data& block) { joiner_.close_block(block); }

  void finish() && {
    Scene_data model = std::move(joiner_).finish();
    model.gltf_only.insert(model.gltf_only.end(), lost_.begin(), lost_.end());
    for (const Soup_layout& layout : layouts_) model.parts.push_back({layout.empty_mesh()});
    texture_areas_.resize(model.materials.size());
    pieces_.push_back(end_);
    file_.commit();
    // Rounded, so that chance does not give a closed surface spare vertices.
    const double vertices_a_face =
        std::round(10 * static_cast<double>(counted_.size() * counted_one_in) /
                   static_cast<double>(end_.first_face)) /
        10;
    Output_file table(folder_ / "pieces");
    table.put(Staged_summary{pieces_.size(), std::clamp(vertices_a_face, 0.5, 3.0),
                             fingerprint_of(model.sources)});
    table.put_all(pieces_);
    table.put_all(texture_areas_);
    table.commit();
    Output_file rest(folder_ / "model");
    rest.write(pickled(scene_of(std::move(model))));
    rest.commit();
  }

 private:
  Part without_face_attributes(Part piece) {
    for (const Attribute& attribute : std::exchange(piece.mesh.face_attributes, {})) {
      if (attribute.kind == Attribute_kind::color &&
          find_attribute(piece.mesh.attributes, Attribute_kind::color) == nullptr) {
        add_to_corners(piece.mesh, attribute);
      } else if (!is_cad_face(attribute)) {
        lost_.insert("the face attribute " + in_quotes(attribute.name));
      }
    }
    return piece;
  }

  void write(const Indexed_mesh& mesh) {
    const Soup_layout layout = layout_of(mesh);
    if (layouts_.empty() || !are_alike(layouts_.back(), layout)) {
      layouts_.push_back(layout);
      pieces_.push_back(end_);
    }
    std::vector<Vertex_tag> tags(mesh.positions.size());
    std::transform(mesh.positions.begin(), mesh.positions.end(), tags.begin(), hash_of);
    Soup soup;
    for (std::size_t f = 0; f < mesh.triangles.size(); ++f) {
      const Triangle& t = mesh.triangles[f];
      for (const Index v : t) {
        if (tags[v] % counted_one_in == 0) counted_.insert(tags[v]);
      }
      soup.clear();
      layout.append_face(mesh, f, {tags[t[0]], tags[t[1]], tags[t[2]]}, soup);
      file_.write(soup);
    }
    end_ = {end_.first_face + mesh.triangles.size(),
            end_.offset + mesh.triangles.size() * layout.face_bytes()};
  }

  std::filesystem::path folder_;
  Output_file file_;
  Scene_joiner joiner_;
  std::vector<Soup_layout> layouts_;
  std::vector<Piece> pieces_;
  Piece end_{};
  tsl::robin_set<std::uint64_t, Scramble> counted_;
  std::vector<double> texture_areas_;
  std::set<std::string> lost_;
};

void Staged_input::stage(const std::filesystem::path& input, const Read_options& options,
                         const std::filesystem::path& folder) {
  if (std::filesystem::exists(folder / "model")) {
    // The folder's name tells only of the main files, and a material or an image may have changed.
    if (Random_access_file(folder / "pieces").get<Staged_summary>(0).fingerprint ==
        fingerprint_of(staged_model(folder).sources))
      return;
    empty_out(folder);
  }
  Writer writer(folder);
  const Piece_sink sink{
      folder, [&](const Scene_data& block, const Part& piece) { writer.add(block, piece); }};
  for (const std::filesystem::path& block : blocks_of(input))
    writer.close_block(stream_file(block, options, sink));
  std::move(writer).finish();
}

void Staged_input::stage(const Scene_data& scene, const std::filesystem::path& folder) {
  if (std::filesystem::exists(folder / "model")) return;
  Writer writer(folder);
  for (const Part& part : scene.parts) writer.add(scene, part);
  writer.close_block(scene);
  std::move(writer).finish();
}

Staged_input::Staged_input(const std::filesystem::path& folder)
    : file_(folder / "faces"),
      model_(staged_model(folder)),
      layout_(layout_of(model_.parts[0].mesh)) {
  for (std::size_t i = 1; i < model_.parts.size(); ++i)
    piece_layouts_.push_back(layout_of(model_.parts[i].mesh));
  model_.parts.resize(1);
  const Random_access_file table(folder / "pieces");
  const auto summary = table.get<Staged_summary>(0);
  vertices_a_face_ = summary.vertices_a_face;
  pieces_ = table.get_all<Piece>(sizeof summary, summary.pieces);
  texture_areas_ = table.get_all<double>(sizeof summary + summary.pieces * sizeof(Piece),
                                         model_.materials.size());
}

void Staged_input::narrow(std::vector<Attribute> attributes, std::vector<Index> stand_ins) {
  model_.parts[0].mesh.attributes = std::move(attributes);
  layout_ = layout_of(model_.parts[0].mesh);
  stand_ins_ = std::move(stand_ins);
}

Soup Staged_input::read(std::uint64_t first, std::size_t count) const {
  assert(first + count <= faces());
  Soup soup;
  soup.reserve(count * layout_.face_bytes());
  for (const std::uint64_t end = first + count; first < end;) {
    const auto next = std::upper_bound(
        pieces_.begin(), pieces_.end(), first,
        [](std::uint64_t face, const Piece& piece) { return face < piece.first_face; });
    const Piece& piece = next[-1];
    const Soup_layout& from = piece_layouts_[static_cast<std::size_t>(next - pieces_.begin()) - 1];
    const std::uint64_t faces =
        std::min({end, next->first_face, first + Piece_sink::faces}) - first;
    const bool is_ready = stand_ins_.empty() && are_alike(from, layout_);
    Soup own;
    file_.read(piece.offset + (first - piece.first_face) * from.face_bytes(),
               faces * from.face_bytes(), is_ready ? soup : own);
    convert(own, from, soup);
    first += faces;
  }
  return soup;
}

void Staged_input::convert(const Soup& soup, const Soup_layout& from, Soup& to) const {
  struct Column {
    std::optional<std::size_t> source;
    double filler = 0;
  };
  std::vector<Column> columns{{0}, {1}, {2}};
  for (const Attribute& attribute : layout_.empty_mesh().attributes) {
    const std::size_t start = columns.size();
    columns.resize(start + attribute.width, {std::nullopt, filler_for(attribute)});
    std::size_t first = 3;
    for (const Attribute& own : from.empty_mesh().attributes) {
      for (std::size_t j = 0; own.name == attribute.name && j < own.width; ++j)
        columns[start + j].source = first + j;
      first += own.width;
    }
  }
  for (std::size_t at = 0; at < soup.size(); at += from.corner_bytes()) {
    to.append(soup, at, sizeof(Vertex_tag))
        .append(layout_.corner_bytes() - sizeof(Vertex_tag), '\0');
    char* corner = &to[to.size() - layout_.corner_bytes()];
    for (std::size_t i = 0; i < columns.size(); ++i) {
      const auto& [source, filler] = columns[i];
      layout_.set_value(corner, i, source ? from.value(&soup[at], *source) : filler);
    }
    const auto group = static_cast<Index>(from.value(&soup[at], from.values() - 1));
    layout_.set_value(corner, columns.size(), stand_ins_.empty() ? group : stand_ins_[group]);
  }
}

}  // namespace whittle::internal
