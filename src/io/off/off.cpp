// SPDX-License-Identifier: GPL-3.0-or-later
#include <utility>

#include "io/color_spaces.h"
#include "io/input_file.h"
#include "io/polygon_list.h"
#include "io/text_reader.h"
#include "io/writer_support.h"
#include "mesh/attribute_table.h"
#include "mesh/mesh_edits.h"
#include "mesh/solids.h"
#include "mesh/validate.h"

namespace whittle::internal {
namespace {

struct Off_header {
  bool texcoords = false;
  bool colors = false;
  bool normals = false;
  std::size_t vertices = 0;
  std::size_t faces = 0;
};

Off_header read_header(Text_reader& text) {
  Off_header header;
  text.next_line();
  std::string_view word = text.word();
  if (const std::size_t at = word.find("OFF"); at != std::string_view::npos) {
    const std::string_view prefix = word.substr(0, at);
    if (prefix.find_first_not_of("STCN") != std::string_view::npos)
      text.fail(fmt::format("{} is not supported, only three-dimensional OFF", in_quotes(word)));
    header.texcoords = prefix.find("ST") != std::string_view::npos;
    header.colors = prefix.find('C') != std::string_view::npos;
    header.normals = prefix.find('N') != std::string_view::npos;
    // Some exporters leave out the line break after the keyword.
    word.remove_prefix(at + 3);
    if (word.empty() && text.next_word()) word = text.word();
    if (word == "BINARY") text.fail("binary OFF is not supported");
  }
  header.vertices =
      static_cast<std::size_t>(text.to_integer(word, "'OFF' and the number of vertices"));
  text.next_word();
  header.faces = text.count("the number of faces");
  const std::size_t room = text.remaining().size();
  if (header.vertices > room / 6 || header.faces > room / 2) {
    text.fail(fmt::format(
        "the counts, {} vertices and {} faces, are more than the remaining {} bytes can hold", word,
        header.faces, room));
  }
  return header;
}

void read_numbers(Text_reader& text, std::vector<double>& numbers) {
  numbers.clear();
  while (text.has_word()) numbers.push_back(text.number("a number"));
}

/// Colours are gathered as RGBA, with an alpha of -1 where there is none, on a scale not yet known.
void finish_colors(Attribute& colors) {
  const bool bytes = std::any_of(colors.values.begin(), colors.values.end(), is_on_byte_scale);
  bool has_alpha = false;
  for (std::size_t i = 3; i < colors.values.size(); i += 4) has_alpha |= colors.values[i] >= 0;
  std::size_t kept = 0;
  for (std::size_t i = 0; i < colors.values.size(); ++i) {
    const double x = colors.values[i];
    if (i % 4 < 3 || has_alpha)
      colors.values[kept++] = x < 0 ? 1 : std::min(bytes ? x / 255 : x, 1.0);
  }
  colors.values.resize(kept);
  colors.width = has_alpha ? 4 : 3;
  colors.type = bytes ? Scalar_type::uint8 : Scalar_type::float32;
}

void read_vertices(Text_reader& text, const Off_header& header, Indexed_mesh& mesh) {
  Attribute normals{"normal", Attribute_kind::normal, 3, {}};
  Attribute colors{"color", Attribute_kind::color, 4, {}};
  Attribute texcoords{"texcoord", Attribute_kind::texcoord, 2, {}};
  const std::size_t fixed = 3 + (header.normals ? 3 : 0) + (header.texcoords ? 2 : 0);
  std::vector<double> numbers;
  bool warned = false;
  for (std::size_t v = 0; v < header.vertices; ++v) {
    if (!text.next_line())
      text.fail(fmt::format("the file ends after {} of {} vertices", v, header.vertices));
    read_numbers(text, numbers);
    const std::size_t needed = fixed + (header.colors ? 3 : 0);
    if (numbers.size() < needed)
      text.fail(fmt::format("a vertex needs {} numbers, and this has {}", needed, numbers.size()));
    const std::size_t channels =
        header.colors ? std::min<std::size_t>(numbers.size() - fixed, 4) : 0;
    if (numbers.size() > fixed + channels && !std::exchange(warned, true))
      text.warn("vertices have more numbers than the header names; the rest are left out");
    mesh.positions.push_back({numbers[0], numbers[1], numbers[2]});
    const double* next = &numbers[2] + 1;
    const auto take = [&](Attribute& attribute, std::size_t count) {
      attribute.values.insert(attribute.values.end(), next, next + count);
      next += count;
    };
    take(normals, header.normals ? 3 : 0);
    take(colors, channels);
    if (channels == 3) colors.values.push_back(-1);
    take(texcoords, header.texcoords ? 2 : 0);
  }
  finish_colors(colors);
  for (Attribute* attribute : {&normals, &colors, &texcoords}) {
    if (!attribute->values.empty()) mesh.attributes.push_back(std::move(*attribute));
  }
}

void read_faces(Text_reader& text, const Off_header& header, const std::string& file,
                Scene_data& scene) {
  Indexed_mesh& mesh = scene.parts[0].mesh;
  Polygon_list polygons;
  Attribute colors{"color", Attribute_kind::color, 4, {}};
  std::vector<double> numbers;
  for (std::size_t f = 0; f < header.faces; ++f) {
    if (!text.next_line())
      text.fail(fmt::format("the file ends after {} of {} faces", f, header.faces));
    for (std::size_t k = text.count("the number of corners"); k > 0; --k) {
      const std::size_t v = text.count("a vertex index");
      if (v >= header.vertices)
        text.fail(
            fmt::format("vertex index {} is out of range, with {} vertices", v, header.vertices));
      polygons.add_corner(static_cast<Index>(v));
    }
    polygons.close();
    read_numbers(text, numbers);
    if (numbers.size() < 3) continue;
    colors.values.resize(4 * (f + 1), -1);
    std::copy_n(numbers.begin(), std::min<std::size_t>(numbers.size(), 4), &colors.values[4 * f]);
  }
  if (text.next_line()) text.warn("what follows the last face is left out");
  Polygon_list::Origins origins;
  polygons.triangulate(mesh, colors.values.empty() ? nullptr : &origins, file, scene.warnings);
  if (colors.values.empty()) return;
  colors.values.resize(4 * header.faces, -1);
  finish_colors(colors);
  mesh.face_attributes = select_rows({colors}, origins.polygon);
}

void print_color(Output_file& file, const Attribute& colors, std::size_t row) {
  for (std::size_t j = 0; j < colors.width; ++j) {
    const double channel = row_of(colors, row)[j];
    if (colors.type == Scalar_type::uint8) {
      file.print(FMT_COMPILE(" {}"), quantize(channel, 255));
    } else {
      // Readers tell the two scales apart by the decimal point.
      file.print(FMT_COMPILE(" {:.8f}"), channel);
    }
  }
}

/// Nothing unless it is made of solids that have walls in common.
std::optional<Part> with_single_walls(const Part& part) {
  const Solids solids(part.mesh);
  std::vector<Index> faces;
  for (Index f = 0; f < solids.twin.size(); ++f) {
    if (f < solids.twin[f]) faces.push_back(f);
  }
  if (faces.size() == solids.twin.size() || !solids.check.is_ready()) return std::nullopt;
  Part joined = part;
  keep_faces(joined.mesh, faces);
  merge_vertices(joined.mesh, solids.leader);
  return joined;
}

}  // namespace

Scene_data read_off(const Source& source) {
  Scene_data scene{{Part{}}};
  std::string storage;
  Text_reader text(as_utf8(source.bytes, storage), source.path.string(), scene.warnings);
  const Off_header header = read_header(text);
  read_vertices(text, header, scene.parts[0].mesh);
  validate_positions(scene.parts[0].mesh.positions);
  read_faces(text, header, source.path.string(), scene);
  return scene;
}

void write_off(const Sink& sink) {
  const Flat_scene flat(sink.scene);
  // OFF cannot tell solids apart, and TetGen refuses a face that it gets twice.
  const std::optional<Part> joined =
      sink.scene.tessellation ? with_single_walls(flat.part()) : std::nullopt;
  const Part& part = joined ? *joined : flat.part();
  const Indexed_mesh& mesh = part.mesh;
  // Most readers know only OFF and COFF, and OFF has no seams, so normals and texture coordinates
  // are written only where no vertex has two.
  const Attribute* colors = find_attribute(mesh.attributes, Attribute_kind::color);
  const Attribute* normals = find_attribute(mesh.attributes, Attribute_kind::normal);
  const Attribute* texcoords = sink.scene.materials.empty()
                                   ? find_attribute(mesh.attributes, Attribute_kind::texcoord)
                                   : nullptr;
  const Attribute* face_colors = find_attribute(mesh.face_attributes, Attribute_kind::color);
  const Shared_vertices shared = share_vertices(mesh, {colors});
  for (const Attribute** attribute : {&normals, &texcoords}) {
    for (Index v = 0; *attribute != nullptr && v < mesh.positions.size(); ++v) {
      if (!std::equal(row_of(**attribute, v), row_of(**attribute, v + 1),
                      row_of(**attribute, shared.written[shared.number[v]])))
        *attribute = nullptr;
    }
  }
  warn_of_losses(sink, part, {{colors, normals, texcoords, face_colors}, false, false, true, true});

  Output_file& file = sink.files.main();
  file.print("{}{}{}OFF\n{} {} 0\n", texcoords != nullptr ? "ST" : "", colors != nullptr ? "C" : "",
             normals != nullptr ? "N" : "", shared.written.size(),
             mesh.triangles.size() + mesh.lines.size() + mesh.points.size());
  for (const Index v : shared.written) {
    file.print(FMT_COMPILE("{} {} {}"), mesh.positions[v][0], mesh.positions[v][1],
               mesh.positions[v][2]);
    if (normals != nullptr) print_row(file, *normals, v, 3);
    if (colors != nullptr) print_color(file, *colors, v);
    if (texcoords != nullptr) print_row(file, *texcoords, v, 2);
    file.write("\n");
  }
  for (std::size_t f = 0; f < mesh.triangles.size(); ++f) {
    const Triangle& t = mesh.triangles[f];
    file.print(FMT_COMPILE("3 {} {} {}"), shared.number[t[0]], shared.number[t[1]],
               shared.number[t[2]]);
    if (face_colors != nullptr) print_color(file, *face_colors, f);
    file.write("\n");
  }
  for (const auto& line : mesh.lines)
    file.print("2 {} {}\n", shared.number[line[0]], shared.number[line[1]]);
  for (const Index v : mesh.points) file.print("1 {}\n", shared.number[v]);
}

}  // namespace whittle::internal
