// SPDX-License-Identifier: GPL-3.0-or-later
#include <set>
#include "geometry/triangle.h"

#include "io/input_file.h"
#include "io/stl/stl_layout.h"
#include "io/text_chunks.h"
#include "io/text_reader.h"
#include "io/writer_support.h"
#include "mesh/attribute_table.h"
#include "mesh/position_index.h"
#include "scene/precision.h"

namespace whittle::internal {
namespace {

/// In text, about.
constexpr std::size_t bytes_per_facet = 250;

/// Gathers corners into vertices as they are read, so that the soup is never held whole.
class Soup_builder {
 public:
  Soup_builder(Indexed_mesh& mesh, std::size_t faces)
      : mesh_(mesh), index_(mesh.positions, faces / 2) {
    mesh.triangles.reserve(faces);
  }

  Index vertex(const Position& p) {
    const auto candidate = static_cast<Index>(mesh_.positions.size());
    mesh_.positions.push_back(p);
    const Index v = index_.add(candidate);
    if (v != candidate) mesh_.positions.pop_back();
    return v;
  }

  void add(const Triangle& t) { mesh_.triangles.push_back(t); }
  /// Most corners have found their vertex within the piece already.
  void append(const Indexed_mesh& piece) {
    std::vector<Index> number(piece.positions.size());
    for (std::size_t v = 0; v < number.size(); ++v) number[v] = vertex(piece.positions[v]);
    for (const Triangle& t : piece.triangles)
      mesh_.triangles.push_back({number[t[0]], number[t[1]], number[t[2]]});
  }

 private:
  Indexed_mesh& mesh_;
  Position_index index_;
};

template <class T>
T load(std::string_view bytes, std::size_t offset) {
  T value;
  std::memcpy(&value, bytes.data() + offset, sizeof value);
  return value;
}

bool is_text(std::string_view bytes) {
  if (bytes.size() >= stl_header_size &&
      bytes.size() == stl_header_size + stl_record_size * load<std::uint32_t>(bytes, 80))
    return false;
  const std::string start = lower_case(bytes.substr(0, 512));
  const std::size_t first = start.find_first_not_of(" \t\r\n");
  const bool marked = start.rfind("\xff\xfe", 0) == 0 || start.rfind("\xfe\xff", 0) == 0;
  // A binary header may start with "solid" too, but its count has a zero byte below 16 million
  // faces.
  return marked || (first != std::string::npos && start.find("solid") != std::string::npos &&
                    start.find('\0') == std::string::npos);
}

constexpr std::string_view magics_mark = "COLOR=";
constexpr unsigned color_flag = 0x8000;

/// The 15-bit colours in a record's spare bytes. For VisCAM the flag says that there is one, and
/// for Magics that the header's holds.
void read_colors(std::string_view bytes, Indexed_mesh& mesh) {
  const std::size_t mark = bytes.substr(0, 76).find(magics_mark);
  const bool magics = mark != std::string_view::npos;
  const auto bits_of_face = [&](std::size_t f) -> unsigned {
    return load<std::uint16_t>(bytes, stl_header_size + f * stl_record_size + 48);
  };
  // Black on every face is what a program leaves that knows no colours.
  std::size_t first = 0;
  while (first < mesh.triangles.size() &&
         (magics ? bits_of_face(first) == 0 : bits_of_face(first) <= color_flag))
    ++first;
  if (first == mesh.triangles.size()) return;
  Attribute colors{"color", Attribute_kind::color, 3, {}, std::nullopt, Scalar_type::uint8};
  for (std::size_t f = 0; f < mesh.triangles.size(); ++f) {
    const unsigned bits = bits_of_face(f);
    for (unsigned j = 0; j < 3; ++j) {
      const double usual =
          magics ? load<std::uint8_t>(bytes, mark + magics_mark.size() + j) / 255.0 : 1;
      colors.values.push_back(((bits & color_flag) != 0) == magics
                                  ? usual
                                  : (bits >> (5 * (magics ? j : 2 - j)) & 31U) / 31.0);
    }
  }
  mesh.face_attributes.push_back(std::move(colors));
}

/// It stops at a face with a coordinate that is not finite.
Indexed_mesh read_records(std::string_view bytes, std::size_t begin, std::size_t end) {
  Indexed_mesh piece;
  Soup_builder soup(piece, end - begin);
  for (std::size_t f = begin; f < end; ++f) {
    const auto x = load<std::array<float, 9>>(bytes, stl_header_size + f * stl_record_size + 12);
    if (!std::all_of(x.begin(), x.end(), [](float value) { return std::isfinite(value); })) break;
    soup.add({soup.vertex({x[0], x[1], x[2]}), soup.vertex({x[3], x[4], x[5]}),
              soup.vertex({x[6], x[7], x[8]})});
  }
  return piece;
}

void read_binary(const Source& source, Scene_data& scene) {
  const std::string_view bytes = source.bytes;
  if (bytes.size() < stl_header_size)
    throw Input_error(
        fmt::format("byte {}: the file ends within the 84 bytes of a binary header, and does not "
                    "start with 'solid'",
                    bytes.size()));
  const std::size_t count = load<std::uint32_t>(bytes, 80);
  const std::size_t room = (bytes.size() - stl_header_size) / stl_record_size;
  if (count > room)
    throw Input_error(fmt::format("byte 80: the header counts {} faces, but the file ends after {}",
                                  count, room));
  if (count < room)
    scene.warnings.push_back(fmt::format(
        "{}: the {} bytes after the last counted face are left out", source.path.string(),
        bytes.size() - stl_header_size - count * stl_record_size));
  Indexed_mesh& mesh = scene.parts[0].mesh;
  mesh.position_type = Scalar_type::float32;
  Soup_builder soup(mesh, count);
  constexpr std::size_t piece_faces = 8192;
  constexpr std::size_t faces_at_once = 64 * piece_faces;
  for (std::size_t first = 0; first < count; first += faces_at_once) {
    const std::size_t last = std::min(count, first + faces_at_once);
    std::vector<Indexed_mesh> pieces((last - first + piece_faces - 1) / piece_faces);
    for_each_chunk(last - first, piece_faces, [&](std::size_t begin, std::size_t end) {
      pieces[begin / piece_faces] = read_records(bytes, first + begin, first + end);
    });
    for (const Indexed_mesh& piece : pieces) {
      soup.append(piece);
      const std::size_t f = mesh.triangles.size();
      if (piece.triangles.size() < piece_faces && f < last)
        throw Input_error(
            fmt::format("byte {}: face {} has a coordinate that is not a finite number",
                        stl_header_size + f * stl_record_size + 12, f));
    }
  }
  read_colors(bytes, mesh);
}

/// Reads a word of a facet, and what belongs to it. Returns false for any other word.
bool read_facet_word(const std::string& word, Text_reader& text, Soup_builder& soup,
                     std::vector<Index>& corners) {
  if (word == "vertex") {
    Position p{};
    for (double& x : p) x = text.number("a coordinate");
    corners.push_back(soup.vertex(p));
  } else if (word == "endloop") {
    if (corners.size() != 3)
      text.fail(fmt::format("a facet has {} vertices, not 3", corners.size()));
    soup.add({corners[0], corners[1], corners[2]});
    corners.clear();
  } else if (word == "normal" || word == "color") {
    // The winding gives the normal, and exporters write anything here, NaN included.
    for (int i = 0; i < 3; ++i) text.word();
  } else {
    return word == "facet" || word == "outer" || word == "loop" || word == "endfacet";
  }
  return true;
}

/// Nothing if the chunk has more than whole facets.
std::optional<Indexed_mesh> parse_facets(Text_reader& text) {
  Indexed_mesh piece;
  Soup_builder soup(piece, text.remaining().size() / bytes_per_facet);
  std::vector<Index> corners;
  while (text.next_word()) {
    if (!read_facet_word(lower_case(text.word()), text, soup, corners)) return std::nullopt;
  }
  return corners.empty() ? std::optional(std::move(piece)) : std::nullopt;
}

void read_text(const Source& source, Scene_data& scene) {
  std::string storage;
  Text_reader text(as_utf8(source.bytes, storage), source.path.string(), scene.warnings);
  Part& part = scene.parts[0];
  part.groups.clear();
  Soup_builder soup(part.mesh, source.bytes.size() / bytes_per_facet);
  std::vector<Index> corners;
  bool in_solid = false;
  const auto assign_groups = [&] {
    if (!in_solid && part.mesh.face_groups.size() < part.mesh.triangles.size())
      text.fail("a facet stands outside any solid");
    part.mesh.face_groups.resize(part.mesh.triangles.size(),
                                 static_cast<Index>(part.groups.size() - 1));
  };
  const auto read_in_turn = [&] {
    for (; text.next_word(); assign_groups()) {
      const std::string word = lower_case(text.word());
      if (read_facet_word(word, text, soup, corners)) continue;
      if (word != "solid" && word != "endsolid")
        text.fail(fmt::format("{} is no STL keyword", in_quotes(word)));
      in_solid = word == "solid";
      const std::string_view name = text.rest_of_line();
      if (in_solid) part.groups.push_back({std::string(name)});
    }
  };
  read_in_chunks(
      text, "endfacet", parse_facets,
      [&](const Indexed_mesh& piece, std::size_t /*lines_before*/) {
        if (!in_solid || !corners.empty()) return read_in_turn();
        soup.append(piece);
        assign_groups();
      },
      read_in_turn);
  if (in_solid || !corners.empty()) text.fail("the file ends before 'endsolid'");
  if (part.groups.size() == 1) part.mesh.face_groups = {};
}

void write_text(const Part& part, const std::vector<Material>& materials, Output_file& file) {
  std::set<std::string> names;
  const std::vector<std::vector<Index>> faces_of_group = part.faces_of_groups();
  for (std::size_t g = 0; g < part.groups.size(); ++g) {
    if (faces_of_group[g].empty()) continue;
    // A solver finds a patch by this name.
    const Face_group& group = part.groups[g];
    std::string name = one_line(group.name.empty() ? group.object : group.name);
    if (group.name.empty() && !names.insert(name).second && group.material)
      name += "_" + one_line(materials[*group.material].name);
    file.print("solid {}\n", name);
    for (const Index f : faces_of_group[g]) {
      const Corners corners = corners_of(part.mesh.positions, part.mesh.triangles[f]);
      file.write("facet normal");
      for (const double x : normalized(area_normal(corners)))
        print_value(file, x, Scalar_type::float32);
      file.write("\n outer loop\n");
      for (const Vec3& p : corners)
        file.print(FMT_COMPILE("  vertex {} {} {}\n"), p[0], p[1], p[2]);
      file.write(" endloop\nendfacet\n");
    }
    file.print("endsolid {}\n", name);
  }
}

/// `colors`, of the faces, may be null. They are written as Magics does.
void write_binary(const Sink& sink, const Indexed_mesh& mesh, const Attribute* colors) {
  Output_file& file = sink.files.main();
  std::string header =
      colors != nullptr ? std::string(magics_mark) + "\xff\xff\xff\xff" : "Binary STL";
  header.resize(80, ' ');
  file.write(header);
  file.put(static_cast<std::uint32_t>(mesh.triangles.size()));
  const auto put = [&](const Vec3& v) {
    file.put(std::array<float, 3>{static_cast<float>(v[0]), static_cast<float>(v[1]),
                                  static_cast<float>(v[2])});
  };
  for (std::size_t f = 0; f < mesh.triangles.size(); ++f) {
    const Corners corners = corners_of(mesh.positions, mesh.triangles[f]);
    put(normalized(area_normal(corners)));
    for (const Vec3& p : corners) put(p);
    unsigned bits = 0;
    for (unsigned j = 0; colors != nullptr && j < 3; ++j)
      bits |= static_cast<unsigned>(quantize(row_of(*colors, f)[j], 31)) << (5 * j);
    file.put(static_cast<std::uint16_t>(bits));
  }
  if (loses_detail_in_float(mesh))
    sink.warnings.push_back(float_warning(file.path(), float_rounding_loss(mesh)));
}

}  // namespace

Scene_data read_stl(const Source& source) {
  Scene_data scene{{Part{}}};
  if (is_text(source.bytes)) {
    read_text(source, scene);
  } else {
    read_binary(source, scene);
  }
  return scene;
}

void write_stl(const Sink& sink) {
  const Flat_scene flat(sink.scene);
  const Attribute* colors =
      sink.options.ascii ? nullptr
                         : find_attribute(flat.mesh().face_attributes, Attribute_kind::color);
  warn_of_losses(sink, flat.part(), {{colors}, false, sink.options.ascii});
  if (sink.options.ascii) {
    write_text(flat.part(), sink.scene.materials, sink.files.main());
  } else {
    write_binary(sink, flat.mesh(), colors);
  }
}

}  // namespace whittle::internal
