// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "whittle/indexed_mesh.h"
#include "whittle/internal/cgal_versions.h"
#include "whittle/internal/value_traits.h"

namespace whittle {
/// \addtogroup graphs
/// @{

namespace internal {
template <class Mesh>
class Face_graph_exchange;
}

/// The property maps of a face graph that are weighed and updated. Any other map keeps
/// its values on the elements that survive.
template <class Mesh>
class Attribute_maps {
 public:
  /// None, unless the mesh is a `Surface_mesh`. Of that, those with the usual names and types:
  /// - "v:color" and "h:color", of `CGAL::IO::Color`;
  /// - "v:normal" and "h:normal", of `Vector_3`;
  /// - "v:texcoord", "h:texcoord", "v:uv" and "h:uv", of `Point_2`;
  /// - "f:material", of `int`, `unsigned` or `std::size_t`.
  static Attribute_maps standard(const Mesh& mesh) {
    Attribute_maps maps;
    maps.add_all_standard(&mesh);
    return maps;
  }

  /// Adds a map on vertices, or on halfedges for the corners at their targets. Its values may be
  /// numbers, `std::array`s of them, CGAL points or vectors, or `CGAL::IO::Color`s.
  template <class Map>
  Attribute_maps& add(Attribute_kind kind, Map map, std::optional<double> weight = std::nullopt) {
    using Traits = internal::Value_traits<typename boost::property_traits<Map>::value_type>;
    const auto key = [](Vertex vertex, Halfedge halfedge) {
      return std::get<typename boost::property_traits<Map>::key_type>(
          std::make_tuple(vertex, halfedge));
    };
    channels_.push_back(
        {{"map " + std::to_string(channels_.size()), kind, Traits::width, {}, weight},
         [=](Vertex v, Halfedge h, double* numbers) { Traits::get(get(map, key(v, h)), numbers); },
         [=](Vertex v, Halfedge h, const double* numbers) {
           put(map, key(v, h), Traits::make(numbers));
         }});
    return *this;
  }

  /// Adds a map of numbers on vertices, under the name that `Collapse_options::error_attribute`
  /// takes.
  template <class Map>
  Attribute_maps& add_named(const std::string& name, Map map) {
    add(Attribute_kind::scalar, map, 0.0);
    channels_.back().header.name = name;
    return *this;
  }

  /// Sets the map of integers on faces whose borders are kept, such as materials.
  template <class Map>
  Attribute_maps& set_face_groups(Map map) {
    get_group_ = [map](Face f) { return static_cast<Index>(get(map, f)); };
    put_group_ = [map](Face f, Index group) {
      put(map, f, static_cast<typename boost::property_traits<Map>::value_type>(group));
    };
    return *this;
  }

 private:
  friend class internal::Face_graph_exchange<Mesh>;
  using Vertex = typename boost::graph_traits<Mesh>::vertex_descriptor;
  using Halfedge = typename boost::graph_traits<Mesh>::halfedge_descriptor;
  using Face = typename boost::graph_traits<Mesh>::face_descriptor;

  struct Channel {
    Attribute header;
    std::function<void(Vertex, Halfedge, double*)> get;
    std::function<void(Vertex, Halfedge, const double*)> put;
  };

  void add_all_standard(const void* /*other_graph*/) {}
  template <class Point>
  void add_all_standard(const CGAL::Surface_mesh<Point>* mesh) {
    using Kernel = typename CGAL::Kernel_traits<Point>::Kernel;
    add_standard<CGAL::IO::Color>(*mesh, Attribute_kind::color, "color");
    add_standard<typename Kernel::Vector_3>(*mesh, Attribute_kind::normal, "normal");
    add_standard<typename Kernel::Point_2>(*mesh, Attribute_kind::texcoord, "texcoord");
    add_standard<typename Kernel::Point_2>(*mesh, Attribute_kind::texcoord, "uv");
    add_materials<int, unsigned, std::size_t>(*mesh);
  }

  template <class Value>
  void add_standard(const Mesh& mesh, Attribute_kind kind, const std::string& name) {
    if (const auto map = internal::find_property_map<Vertex, Value>(mesh, "v:" + name))
      add(kind, *map);
    if (const auto map = internal::find_property_map<Halfedge, Value>(mesh, "h:" + name))
      add(kind, *map);
  }

  template <class Value, class... Others>
  void add_materials(const Mesh& mesh) {
    if (const auto map = internal::find_property_map<Face, Value>(mesh, "f:material"))
      set_face_groups(*map);
    if constexpr (sizeof...(Others) > 0) add_materials<Others...>(mesh);
  }

  std::vector<Channel> channels_;
  std::function<Index(Face)> get_group_;
  std::function<void(Face, Index)> put_group_;
};

/// @}
}  // namespace whittle
