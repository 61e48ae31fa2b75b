// SPDX-License-Identifier: GPL-3.0-or-later
// VTK's XML format for an unstructured grid, as text.
#include <boost/locale/encoding_utf.hpp>
#include <pugixml.hpp>
#include <sstream>

#include "io/solver/solver_mesh.h"
#include "io/writer_support.h"
#include "mesh/attribute_table.h"
#include "support/select.h"

namespace whittle::internal {
namespace {

template <class Number>
pugi::xml_node add_array(pugi::xml_node parent, const std::string& name, std::size_t width,
                         const std::vector<Number>& values) {
  pugi::xml_node array = parent.append_child("DataArray");
  array.append_attribute("type") = std::is_integral_v<Number> ? "Int64" : "Float64";
  array.append_attribute("Name") = boost::locale::conv::utf_to_utf<char>(one_line(name)).c_str();
  if (width > 1) array.append_attribute("NumberOfComponents") = width;
  array.append_attribute("format") = "ascii";
  std::string text;
  for (const Number value : values) fmt::format_to(std::back_inserter(text), "{} ", value);
  array.text() = text.c_str();
  return array;
}

/// Numbers of names count from one, so that zero is none.
long counted(Index number) { return number == no_index ? 0 : long{number} + 1; }

/// Whether all copies of a vertex agree in it.
bool is_continuous(const Attribute& attribute, const Indexed_mesh& mesh,
                   const Solver_mesh& solver) {
  for (std::size_t corner = 0; corner < 3 * mesh.triangles.size(); ++corner) {
    const double* own = row_of(attribute, mesh.triangles[corner / 3][corner % 3]);
    const Index written = solver.vertices[solver.triangles[corner / 3][corner % 3]];
    if (!std::equal(own, own + attribute.width, row_of(attribute, written))) return false;
  }
  return true;
}

void add_labels(pugi::xml_node cell_data, const Solver_mesh& solver) {
  using Surface = Solver_mesh::Surface;
  const auto add = [&](const char* name, const auto& label_of) {
    std::vector<long> labels;
    for (const Surface& surface : solver.surfaces)
      labels.insert(labels.end(), surface.faces.size(), label_of(surface));
    add_array(cell_data, name, 1, labels);
  };
  const auto either = [](const std::array<Index, 2>& sides) {
    return counted(sides[0] != no_index ? sides[0] : sides[1]);
  };
  add("cad_face", [](const Surface& own) { return std::lround(own.id); });
  add("face_name", [&](const Surface& own) { return either(own.names); });
  add("face_color", [&](const Surface& own) { return either(own.colors); });
  add("solid", [](const Surface& own) { return counted(own.solids[0]); });
  add("other_solid", [](const Surface& own) { return counted(own.solids[1]); });
}

void add_legend(pugi::xml_node field_data, const std::string& labels,
                const std::vector<std::string>& names) {
  for (Index i = 0; i < names.size(); ++i)
    add_array(field_data, labels + ":" + names[i], 1, std::vector{counted(i)})
        .append_attribute("NumberOfTuples") = 1;
}

}  // namespace

void write_vtu(const Sink& sink) {
  const Flat_scene flat(sink.scene);
  const Indexed_mesh& mesh = flat.mesh();
  const Solver_mesh solver(sink, flat.part());
  std::vector<Index> faces;
  for (const Solver_mesh::Surface& surface : solver.surfaces)
    faces.insert(faces.end(), surface.faces.begin(), surface.faces.end());

  pugi::xml_document document;
  pugi::xml_node file = document.append_child("VTKFile");
  file.append_attribute("type") = "UnstructuredGrid";
  file.append_attribute("version") = "0.1";
  pugi::xml_node grid = file.append_child("UnstructuredGrid");
  const pugi::xml_node legend = grid.append_child("FieldData");
  add_legend(legend, "face_name", solver.face_names);
  add_legend(legend, "face_color", solver.color_names);
  add_legend(legend, "solid", solver.solid_names);
  pugi::xml_node piece = grid.append_child("Piece");
  piece.append_attribute("NumberOfPoints") = solver.vertices.size();
  piece.append_attribute("NumberOfCells") = faces.size();

  Capacity capacity{{}, true, true, false, false, true};
  const auto add_rows = [&](pugi::xml_node data, const Attribute& own,
                            const std::vector<Index>& rows) {
    add_array(data, own.name, own.width, select_rows({own}, rows)[0].values);
    capacity.attributes.push_back(&own);
  };
  const pugi::xml_node point_data = piece.append_child("PointData");
  for (const Attribute& attribute : mesh.attributes) {
    if (is_continuous(attribute, mesh, solver)) add_rows(point_data, attribute, solver.vertices);
  }
  const pugi::xml_node cell_data = piece.append_child("CellData");
  add_labels(cell_data, solver);
  for (const Attribute& attribute : mesh.face_attributes) {
    if (cell_data.find_child_by_attribute("Name", attribute.name.c_str()).empty())
      add_rows(cell_data, attribute, faces);
  }
  warn_of_losses(sink, flat.part(), capacity);

  std::vector<double> coordinates;
  for (const Position& p : select(mesh.positions, solver.vertices))
    coordinates.insert(coordinates.end(), p.begin(), p.end());
  add_array(piece.append_child("Points"), "Points", 3, coordinates);
  std::vector<Index> corners;
  std::vector<std::size_t> ends;
  for (const Triangle& t : select(solver.triangles, faces)) {
    corners.insert(corners.end(), t.begin(), t.end());
    ends.push_back(corners.size());
  }
  constexpr int vtk_triangle = 5;
  const pugi::xml_node cells = piece.append_child("Cells");
  add_array(cells, "connectivity", 1, corners);
  add_array(cells, "offsets", 1, ends);
  add_array(cells, "types", 1, std::vector(faces.size(), vtk_triangle)).attribute("type") = "UInt8";
  std::ostringstream text;
  document.save(text, " ");
  sink.files.main().write(text.str());
}

}  // namespace whittle::internal
