// SPDX-License-Identifier: GPL-3.0-or-later
#include "tiles/streamed_input.h"

#include <fmt/format.h>

#include <set>

#include "io/color_spaces.h"
#include "io/input_file.h"
#include "io/scalar_types.h"
#include "io/stl/stl_layout.h"
#include "mesh/validate.h"
#include "support/hash.h"
#include "support/radix_sort.h"
#include "whittle/error.h"

namespace whittle::internal {
namespace {

constexpr std::size_t vertices_a_block = 1024;

bool has_list(const Ply_element& element) {
  return std::any_of(element.properties.begin(), element.properties.end(),
                     [](const Ply_property& p) { return p.count_type.has_value(); });
}

}  // namespace

Streamed_input::Streamed_input(const std::filesystem::path& path)
    : file_(path), faces_(file_.size() / 32) {
  const std::string extension = lower_case(path.extension().string());
  if (extension == ".stl") open_stl();
  if (extension == ".ply") open_ply();
  model_.parts[0].mesh = layout_.empty_mesh();
  model_.color_space = Color_space::srgb;
}

double Streamed_input::vertices_a_face() const {
  if (!obstacle_.empty() || faces_ == 0) return 0.5;
  if (!is_stl_) return std::min(3.0, static_cast<double>(vertices_) / static_cast<double>(faces_));
  // Counts the distinct positions in an even share of all hashes.
  constexpr std::uint64_t block = 16384;
  const std::uint64_t one_in = faces_ / 65536 + 1;
  std::set<std::uint64_t> seen;
  for (std::uint64_t first = 0; first < faces_; first += block) {
    const Soup soup = read(first, std::min(block, faces_ - first));
    for (std::size_t corner = 0; corner < 3 * layout_.faces(soup); ++corner) {
      std::uint64_t hash = 0;
      for (const double x : layout_.position(layout_.face(soup, corner / 3), corner % 3))
        hash = scramble(hash + bits_of(x));
      if (hash % one_in == 0) seen.insert(hash);
    }
  }
  // Rounded, so that chance does not give a closed surface spare vertices.
  return std::round(10 * static_cast<double>(seen.size() * one_in) / static_cast<double>(faces_)) /
         10;
}

void Streamed_input::open_stl() {
  // The count in the header has 32 bits, so the size is what tells.
  const std::uint64_t records =
      file_.size() < stl_header_size ? 0 : (file_.size() - stl_header_size) / stl_record_size;
  if (records == 0 || file_.size() != stl_header_size + records * stl_record_size ||
      file_.get<std::uint32_t>(80) != static_cast<std::uint32_t>(records)) {
    faces_ = records;
    obstacle_ = "it is text, or its size does not match its count of faces";
    return;
  }
  is_stl_ = true;
  faces_ = records;
  layout_ = {Scalar_type::float32, {}};
  obstacle_.clear();
}

void Streamed_input::open_ply() {
  std::string start;
  file_.read(0, std::min<std::uint64_t>(file_.size(), 1U << 20U), start);
  if (start.rfind("ply", 0) != 0 || start.find("format binary") == std::string::npos) return;
  Ply_header header;
  try {
    header = read_ply_header(start, file_.size(), file_.path().string());
  } catch (const Input_error& error) {
    obstacle_ = error.what();
    return;
  }
  model_.comments = header.comments;
  auto& elements = header.elements;
  elements.erase(std::remove_if(elements.begin(), elements.end(),
                                [](const Ply_element& e) { return e.count == 0; }),
                 elements.end());
  obstacle_ = "it must hold vertices, then triangles with no other property, and no texture";
  if (elements.size() < 2 || elements[0].name != "vertex" || elements[1].name != "face") return;
  faces_ = elements[1].count;
  if (elements.size() > 2 || has_list(elements[0]) || !header.textures.empty() ||
      elements[1].properties.size() != 1)
    return;
  const Ply_property& list = elements[1].properties[0];
  if (!lists_vertices(list) || !is_integer(list.type)) return;
  count_type_ = *list.count_type;
  index_type_ = list.type;
  swapped_ = header.encoding == Ply_encoding::big_endian;
  plan_fields(elements[0]);
  vertices_ = elements[0].count;
  vertices_at_ = header.bytes;
  faces_at_ = vertices_at_ + vertices_ * vertex_bytes_;
  const std::uint64_t end = faces_at_ + faces_ * (size_of(count_type_) + 3 * size_of(index_type_));
  // Some writers end the file with a line break.
  if (file_.size() > end + 2 || std::count_if(fields_.begin(), fields_.end(),
                                              [](const Field& f) { return f.value < 3; }) != 3)
    return;
  obstacle_ = file_.size() < end
                  ? fmt::format("it ends at byte {}, and its header needs {}", file_.size(), end)
                  : "";
  if (obstacle_.empty()) scale_real_colors();
}

void Streamed_input::plan_fields(const Ply_element& vertex) {
  const Ply_columns columns = assign_columns(vertex, true);
  std::vector<std::size_t> first{3};
  for (const Attribute& attribute : columns.attributes)
    first.push_back(first.back() + attribute.width);
  Scalar_type position_type = Scalar_type::float32;
  for (std::size_t i = 0; i < columns.targets.size(); ++i) {
    const Ply_columns::Target& target = columns.targets[i];
    const Scalar_type type = vertex.properties[i].type;
    const bool is_position = target.kind == Ply_columns::Target::Kind::position;
    if (is_position && type != Scalar_type::float32) position_type = Scalar_type::float64;
    fields_.push_back(
        {vertex_bytes_, type, target.column + (is_position ? 0 : first[target.attribute]),
         target.full_scale,
         !is_position && columns.attributes[target.attribute].kind == Attribute_kind::color});
    vertex_bytes_ += size_of(type);
  }
  layout_ = {position_type, columns.attributes};
}

/// A sample of the vertices tells the scale.
void Streamed_input::scale_real_colors() {
  const auto is_real_color = [](const Field& field) {
    return field.is_color && !is_integer(field.type);
  };
  if (std::none_of(fields_.begin(), fields_.end(), is_real_color)) return;
  bool bytes = false;
  for (std::uint64_t v = 0; v < vertices_; v += vertices_ / 4096 + 1) {
    std::string row;
    file_.read(vertices_at_ + v * vertex_bytes_, vertex_bytes_, row);
    for (const Field& field : fields_)
      bytes |= is_real_color(field) &&
               is_on_byte_scale(load_scalar(&row[field.offset], field.type, swapped_));
  }
  for (Field& field : fields_) {
    if (bytes && is_real_color(field)) field.full_scale = 255;
  }
}

double Streamed_input::checked(double value, std::uint64_t offset) const {
  if (!(std::abs(value) <= max_magnitude))
    file_.fail(offset, "a number is not finite, or far too large");
  // Makes -0 and 0 the same bytes.
  return value + 0.0;
}

Soup Streamed_input::read_stl(std::uint64_t first, std::size_t count) const {
  const std::uint64_t start = stl_header_size + first * stl_record_size;
  std::string records;
  file_.read(start, count * stl_record_size, records);
  Soup soup(count * layout_.face_bytes(), '\0');
  for (std::size_t c = 0; c < 3 * count; ++c) {
    char* corner = &soup[c * layout_.corner_bytes()];
    Vertex_tag tag = 0;
    for (std::size_t d = 0; d < 3; ++d) {
      const std::size_t at = c / 3 * stl_record_size + 12 * (1 + c % 3) + 4 * d;
      const double value = checked(load_scalar(&records[at], Scalar_type::float32), start + at);
      layout_.set_value(corner, d, value);
      Vertex_tag bits = 0;
      std::memcpy(&bits, &value, sizeof bits);
      tag = scramble(tag ^ bits);
    }
    Soup_layout::set_tag(corner, tag);
  }
  return soup;
}

Soup Streamed_input::read_ply(std::uint64_t first, std::size_t count) const {
  struct Request {
    Index vertex;
    Index corner;
  };
  const std::size_t count_bytes = size_of(count_type_);
  const std::size_t index_bytes = size_of(index_type_);
  const std::size_t face_bytes = count_bytes + 3 * index_bytes;
  std::string bytes;
  file_.read(faces_at_ + first * face_bytes, count * face_bytes, bytes);
  std::vector<Request> requests(3 * count);
  for (Index c = 0; c < requests.size(); ++c) {
    const char* face = &bytes[c / 3 * face_bytes];
    const std::uint64_t number = first + c / 3;
    if (c % 3 == 0 && load_scalar(face, count_type_, swapped_) != 3)
      file_.fail(faces_at_ + number * face_bytes, fmt::format("face {} is no triangle", number));
    const double index =
        load_scalar(face + count_bytes + c % 3 * index_bytes, index_type_, swapped_);
    if (index < 0 || index >= static_cast<double>(vertices_))
      file_.fail(
          faces_at_ + number * face_bytes,
          fmt::format("vertex index {} is out of range, with {} vertices", index, vertices_));
    requests[c] = {static_cast<Index>(index), c};
  }
  // In this order each block of vertices is read once, however the faces jump about.
  std::vector<Request> spare;
  radix_sort<11, 2>(requests, spare, [](const Request& request) {
    return static_cast<std::uint32_t>(request.vertex / vertices_a_block);
  });
  Soup soup(count * layout_.face_bytes(), '\0');
  std::uint64_t block = vertices_;
  for (const Request& request : requests) {
    if (request.vertex - block >= vertices_a_block || request.vertex < block) {
      block = request.vertex / vertices_a_block * vertices_a_block;
      bytes.clear();
      file_.read(vertices_at_ + block * vertex_bytes_,
                 std::min<std::uint64_t>(vertices_a_block, vertices_ - block) * vertex_bytes_,
                 bytes);
    }
    char* corner = &soup[request.corner * layout_.corner_bytes()];
    Soup_layout::set_tag(corner, request.vertex);
    for (const Field& field : fields_) {
      const std::size_t at = (request.vertex - block) * vertex_bytes_ + field.offset;
      const double value = checked(load_scalar(&bytes[at], field.type, swapped_),
                                   vertices_at_ + block * vertex_bytes_ + at);
      layout_.set_value(corner, field.value,
                        field.is_color ? std::clamp(value / field.full_scale, 0.0, 1.0)
                                       : value / field.full_scale);
    }
  }
  return soup;
}

}  // namespace whittle::internal
