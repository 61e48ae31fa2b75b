// SPDX-License-Identifier: GPL-3.0-or-later
#include "python/arrays.h"

#include <fmt/format.h>

#include <cassert>
#include <cstring>

#include "python/keywords.h"

namespace whittle::python {
namespace {

const Choices<Attribute_kind> attribute_kinds{
    {"scalar", Attribute_kind::scalar},   {"color", Attribute_kind::color},
    {"normal", Attribute_kind::normal},   {"texcoord", Attribute_kind::texcoord},
    {"tangent", Attribute_kind::tangent}, {"displacement", Attribute_kind::displacement},
    {"joints", Attribute_kind::joints},   {"joint_weights", Attribute_kind::joint_weights},
    {"label", Attribute_kind::label}};

/// By NumPy's names.
const Choices<Scalar_type> scalar_types{
    {"int8", Scalar_type::int8},       {"uint8", Scalar_type::uint8},
    {"int16", Scalar_type::int16},     {"uint16", Scalar_type::uint16},
    {"int32", Scalar_type::int32},     {"uint32", Scalar_type::uint32},
    {"float32", Scalar_type::float32}, {"float64", Scalar_type::float64}};

template <class Number, class Row>
Table table_of(std::vector<Row> rows, std::size_t width) {
  const std::size_t count = rows.size() * sizeof(Row) / sizeof(Number) / width;
  // A buffer needs an address even if it is empty.
  rows.reserve(1);
  const auto owner = std::make_shared<std::vector<Row>>(std::move(rows));
  return {owner,
          owner->data(),
          py::format_descriptor<Number>::format(),
          sizeof(Number),
          static_cast<py::ssize_t>(count),
          static_cast<py::ssize_t>(width)};
}

/// The numbers of `array`, which are `From`s, as rows of `To`s.
template <class Row, class To, class From>
std::vector<Row> rows_of(const py::buffer_info& array) {
  constexpr std::size_t width = sizeof(Row) / sizeof(std::array<To, 1>);
  assert(array.itemsize == sizeof(From) && array.size % width == 0);
  const auto* numbers = static_cast<const From*>(array.ptr);
  std::vector<Row> rows(static_cast<std::size_t>(array.size) / width);
  std::copy_n(numbers, array.size, reinterpret_cast<To*>(rows.data()));
  return rows;
}

template <class Row>
std::vector<Row> real_rows(const py::buffer_info& array) {
  return array.itemsize == sizeof(float) ? rows_of<Row, double, float>(array)
                                         : rows_of<Row, double, double>(array);
}

template <class Row, class From>
std::vector<Row> checked_index_rows(const py::buffer_info& array, const char* what) {
  const auto* first = static_cast<const From*>(array.ptr);
  const From* wrong = std::find_if(first, first + array.size, [](std::int64_t index) {
    return index < 0 || index > std::numeric_limits<Index>::max();
  });
  if (wrong != first + array.size)
    throw Input_error(fmt::format("{} {}: the index {} is out of range", what,
                                  (wrong - first) / (array.size / array.shape[0]), *wrong));
  return rows_of<Row, Index, From>(array);
}

std::vector<Attribute> attributes_from(const py::handle& list) {
  std::vector<Attribute> attributes;
  for (const py::handle raw : list) {
    const py::buffer_info values = raw.attr("values").cast<py::buffer>().request();
    attributes.push_back({bytes_of(raw.attr("name")),
                          choice_of(raw.attr("kind"), "a kind", attribute_kinds),
                          static_cast<std::size_t>(values.shape[1]), real_rows<double>(values),
                          std::nullopt, choice_of(raw.attr("stored_as"), "a type", scalar_types)});
  }
  return attributes;
}

py::list raw_attributes(std::vector<Attribute> attributes) {
  py::list list;
  for (Attribute& attribute : attributes)
    list.append(py::make_tuple(text_of(attribute.name), name_of(attribute.kind, attribute_kinds),
                               table_of<double>(std::move(attribute.values), attribute.width),
                               name_of(attribute.type, scalar_types)));
  return list;
}

}  // namespace

py::buffer_info Table::buffer() const {
  return {data, item_size, format, 2, {rows, width}, {width * item_size, item_size}};
}

template <class Row>
std::vector<Row> index_rows(const py::buffer& array, const char* what) {
  const py::buffer_info info = array.request();
  return info.itemsize == sizeof(std::int32_t) ? checked_index_rows<Row, std::int32_t>(info, what)
                                               : checked_index_rows<Row, std::int64_t>(info, what);
}
template std::vector<Index> index_rows(const py::buffer&, const char*);
template std::vector<std::array<Index, 2>> index_rows(const py::buffer&, const char*);

Indexed_mesh mesh_from(const py::handle& raw) {
  const py::buffer_info vertices = raw.attr("vertices").cast<py::buffer>().request();
  Indexed_mesh mesh{real_rows<Position>(vertices),
                    index_rows<Triangle>(raw.attr("triangles"), "face"),
                    attributes_from(raw.attr("attributes")),
                    index_rows<Index>(raw.attr("face_groups"), "the group of face"),
                    attributes_from(raw.attr("face_attributes"))};
  if (vertices.itemsize == sizeof(float)) mesh.position_type = Scalar_type::float32;
  return mesh;
}

py::tuple raw_mesh(Indexed_mesh mesh) {
  return py::make_tuple(
      table_of<double>(std::move(mesh.positions), 3), table_of<Index>(std::move(mesh.triangles), 3),
      raw_attributes(std::move(mesh.attributes)), raw_attributes(std::move(mesh.face_attributes)),
      table_of<Index>(std::move(mesh.face_groups), 1), name_of(mesh.position_type, scalar_types));
}

py::tuple raw_map(const Surface_map& map) {
  std::vector<std::int64_t> faces(map.size());
  std::vector<Triangle> corners(map.size());
  std::vector<Position> weights(map.size());
  for (std::size_t v = 0; v < map.size(); ++v) {
    faces[v] = map[v].face == Surface_point::nowhere ? -1 : std::int64_t{map[v].face};
    corners[v] = map[v].vertices;
    weights[v] = map[v].barycentric;
  }
  return py::make_tuple(table_of<std::int64_t>(std::move(faces), 1),
                        table_of<Index>(std::move(corners), 3),
                        table_of<double>(std::move(weights), 3));
}

}  // namespace whittle::python
