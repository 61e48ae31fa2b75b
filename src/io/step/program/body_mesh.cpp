// SPDX-License-Identifier: GPL-3.0-or-later
#include "io/step/program/body_mesh.h"

#include <fmt/format.h>

#include <BRepMesh_IncrementalMesh.hxx>
#include <BRepTools.hxx>
#include <BRep_Builder.hxx>
#include <BRep_Tool.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Compound.hxx>
#include <TopoDS_Vertex.hxx>
#include <numeric>
#include <set>

#include "geometry/self_intersections.h"
#include "io/step/program/gaps.h"
#include "io/step/program/tessellation.h"
#include "mesh/adjacency.h"
#include "support/disjoint_sets.h"

namespace whittle::step {
namespace {

using Json = nlohmann::json;

/// The most that neighbouring triangles may bend, in radians, which keeps small bores round.
constexpr double angular_deflection = 0.3;
/// Faces with faults are meshed anew this often, each time so much finer.
constexpr int most_finer_meshes = 3;
constexpr double finer = 0.2;
/// A face that has this many triangles, and still has faults, is wrong in the file. OpenCASCADE's
/// time grows with the square of their number, so finer meshes of it would take many minutes.
constexpr int most_triangles_to_refine = 10000;
/// In each of those meshes, triangles that cross are split this often.
constexpr int most_split_rounds = 4;

void mesh_faces(const std::vector<TopoDS_Face>& faces, double deflection) {
  TopoDS_Compound all;
  BRep_Builder().MakeCompound(all);
  for (const TopoDS_Face& face : faces) BRep_Builder().Add(all, face);
  const BRepMesh_IncrementalMesh mesher(all, deflection, false, angular_deflection, true);
}

int triangle_count(const Face& face) {
  TopLoc_Location location;
  const Handle(Poly_Triangulation) own = BRep_Tool::Triangulation(face.shape, location);
  return own.IsNull() ? 0 : own->NbTriangles();
}

/// Joins the triangles of faces by the edges and vertices that they have in common.
class Face_joiner {
 public:
  void add(const Face& face) {
    TopLoc_Location location;
    const Handle(Poly_Triangulation) own = BRep_Tool::Triangulation(face.shape, location);
    if (face.given) {
      add_given(*face.given);
    } else if (!own.IsNull()) {
      add_exact(face.shape, own, location);
    }
    mesh_.faces.push_back(face.shape);
  }

  Tessellation finish() {
    internal::Disjoint_sets same(mesh_.positions.size());
    for (const auto& [a, b] : equal_) same.unite(static_cast<Index>(a), static_cast<Index>(b));
    const auto leader = [&](std::size_t v) {
      return std::size_t{same.find(static_cast<Index>(v))};
    };
    for (Tessellation::Triangle t : std::exchange(mesh_.triangles, {})) {
      std::array<std::size_t, 3>& v = t.vertices;
      v = {leader(v[0]), leader(v[1]), leader(v[2])};
      if (v[0] != v[1] && v[1] != v[2] && v[2] != v[0]) mesh_.triangles.push_back(t);
    }
    for (const auto& [ends, arc] : std::exchange(mesh_.arcs, {})) {
      if (leader(ends.first) != leader(ends.second))
        mesh_.add_arc(arc.edge, leader(ends.first), arc.parameters[0], leader(ends.second),
                      arc.parameters[1]);
    }
    return std::move(mesh_);
  }

 private:
  template <class Key>
  std::size_t vertex_for(std::map<Key, std::size_t>& known, const Key& key, const gp_Pnt& p) {
    const auto [entry, is_new] = known.try_emplace(key, mesh_.positions.size());
    if (is_new) mesh_.positions.push_back(p);
    return entry->second;
  }

  void add_given(const Given_triangles& given) {
    const auto vertex = [&](const gp_Pnt& p) {
      return vertex_for(at_positions_, {1.0 * given.owner, p.X(), p.Y(), p.Z()}, p);
    };
    for (const auto& [a, b, c] : given.corners)
      mesh_.triangles.push_back({{vertex(a), vertex(b), vertex(c)}, {}, mesh_.faces.size()});
  }

  void add_exact(const TopoDS_Face& face, const Handle(Poly_Triangulation) & own,
                 const TopLoc_Location& location) {
    std::map<int, std::size_t> vertex_of_node;
    std::vector<std::array<int, 2>> outline;
    for (TopExp_Explorer edges(face, TopAbs_EDGE); edges.More(); edges.Next()) {
      const TopoDS_Edge& edge = TopoDS::Edge(edges.Current());
      const Handle(Poly_PolygonOnTriangulation) path =
          BRep_Tool::PolygonOnTriangulation(edge, own, location);
      if (path.IsNull()) continue;
      for (int i = 1; i <= path->NbNodes(); ++i) {
        const TopoDS_Vertex end = i == 1 || BRep_Tool::Degenerated(edge) ? TopExp::FirstVertex(edge)
                                  : i == path->NbNodes()                 ? TopExp::LastVertex(edge)
                                                                         : TopoDS_Vertex();
        const std::size_t v =
            vertex_for(on_shapes_,
                       end.IsNull() ? std::array{shapes_.Add(edge), path->NbNodes(), i}
                                    : std::array{shapes_.Add(end), 0, 0},
                       own->Node(path->Node(i)).Transformed(location));
        // One face may have made one node of the two ends of a tiny edge, so all must.
        equal_.emplace_back(vertex_of_node.try_emplace(path->Node(i), v).first->second, v);
        if (i > 1 && edge.Orientation() == face.Orientation())
          outline.push_back({path->Node(i - 1), path->Node(i)});
        if (i > 1 && edge.Orientation() == TopAbs::Reverse(face.Orientation()))
          outline.push_back({path->Node(i), path->Node(i - 1)});
        if (i > 1 && path->HasParameters() && !BRep_Tool::Degenerated(edge))
          mesh_.add_arc(mesh_.edges.size(), vertex_of_node[path->Node(i - 1)],
                        path->Parameter(i - 1), v, path->Parameter(i));
      }
      if (!BRep_Tool::Degenerated(edge)) mesh_.edges.push_back(edge);
    }
    for (Nodes nodes : triangles_without_gaps(*own, outline)) {
      if ((face.Orientation() == TopAbs_REVERSED) != location.Transformation().IsNegative())
        std::swap(nodes[1], nodes[2]);
      Tessellation::Triangle t{{}, {}, mesh_.faces.size()};
      for (std::size_t k = 0; k < 3; ++k) {
        t.vertices.at(k) =
            vertex_for(vertex_of_node, nodes.at(k), own->Node(nodes.at(k)).Transformed(location));
        t.parameters.at(k) = own->UVNode(nodes.at(k));
      }
      mesh_.triangles.push_back(t);
    }
  }

  Tessellation mesh_;
  Shape_numbers shapes_;
  /// By a vertex of the shape with two zeros, or by an edge, its number of nodes and one of those.
  std::map<std::array<int, 3>, std::size_t> on_shapes_;
  std::map<std::array<double, 4>, std::size_t> at_positions_;
  std::vector<Tessellation::Ends> equal_;
};

class Body_mesher {
 public:
  Body_mesher(const Body& body, double limit) : body_(body), limit_(limit) {
    for (const Solid& solid : body.solids) {
      for (const Face& face : solid.faces) {
        if (numbers_.Add(face.shape) > static_cast<int>(faces_.size())) faces_.push_back(&face);
      }
    }
  }

  /// The mesh with the fewest faults, of some that are ever finer around those.
  Json run(std::vector<std::string>& warnings) {
    std::map<std::size_t, double> deflections;
    Attempt best = attempt();
    std::set<std::size_t> faulty = best.faulty_faces;
    for (int round = 0; round < most_finer_meshes && best.faults > 0; ++round) {
      bool is_finer = false;
      for (const std::size_t f : faulty) {
        if (triangle_count(*faces_[f]) >= most_triangles_to_refine) continue;
        deflections.try_emplace(f, limit_).first->second *= finer;
        is_finer = true;
      }
      if (!is_finer) break;
      mesh_anew(deflections);
      Attempt next = attempt();
      faulty = next.faulty_faces;
      if (next.faults < best.faults) best = std::move(next);
    }
    return as_json(best, warnings);
  }

 private:
  struct Attempt {
    Tessellation mesh;
    double error = 0;
    std::size_t faults = 0;
    std::set<std::size_t> faulty_faces = {};
  };

  /// The triangles of one solid, with the vertices that they use.
  struct Solid_mesh {
    std::vector<Position> positions;
    std::vector<Triangle> triangles;
    /// For each triangle, its number in the tessellation, and which of the solid's faces it is in.
    std::vector<std::size_t> sources;
    std::vector<std::size_t> sides;
  };

  std::size_t number_of(const Face& face) const {
    return static_cast<std::size_t>(numbers_.FindIndex(face.shape) - 1);
  }

  /// OpenCASCADE keeps the triangles and the edges that are finer than it is asked for.
  void mesh_anew(const std::map<std::size_t, double>& deflections) const {
    std::map<double, std::vector<TopoDS_Face>> by_deflection;
    for (std::size_t f = 0; f < faces_.size(); ++f) {
      if (faces_[f]->given) continue;
      BRepTools::Clean(faces_[f]->shape);
      by_deflection[deflections.count(f) > 0 ? deflections.at(f) : limit_].push_back(
          faces_[f]->shape);
    }
    std::vector<TopoDS_Face> so_far;
    for (const auto& [deflection, faces] : by_deflection) {
      so_far.insert(so_far.end(), faces.begin(), faces.end());
      mesh_faces(so_far, deflection);
    }
  }

  Attempt attempt() const {
    Face_joiner joiner;
    for (const Face* face : faces_) joiner.add(*face);
    Attempt own{joiner.finish()};
    std::vector<std::size_t> crossing;
    for (int round = 0; round == 0 || (round <= most_split_rounds && !crossing.empty()); ++round) {
      own.error = refine(own.mesh, limit_, crossing);
      crossing = find_faults(own);
    }
    return own;
  }

  /// Returns the triangles that touch or cross others.
  std::vector<std::size_t> find_faults(Attempt& own) const {
    own.faults = 0;
    own.faulty_faces.clear();
    std::set<std::size_t> crossing;
    const std::vector<Solid_mesh> meshes = meshes_of_solids(own.mesh);
    for (std::size_t s = 0; s < meshes.size(); ++s) {
      if (body_.solids[s].shape.IsNull()) continue;
      const Solid_mesh& mesh = meshes[s];
      const auto blame = [&](Index triangle, bool crosses) {
        ++own.faults;
        own.faulty_faces.insert(own.mesh.triangles[mesh.sources[triangle]].face);
        if (crosses) crossing.insert(mesh.sources[triangle]);
      };
      const internal::Adjacency adjacency(mesh.triangles, mesh.positions.size());
      for (internal::Halfedge h = 0; h < adjacency.halfedges(); ++h) {
        if (adjacency.opposite(h) == internal::no_index) blame(h / 3, !adjacency.is_border(h));
      }
      for (const auto& pair : internal::find_self_intersections(mesh.positions, mesh.triangles)) {
        for (const Index triangle : pair) blame(triangle, true);
      }
    }
    return {crossing.begin(), crossing.end()};
  }

  std::vector<Solid_mesh> meshes_of_solids(const Tessellation& mesh) const {
    std::vector<std::vector<std::size_t>> triangles_of(faces_.size());
    for (std::size_t t = 0; t < mesh.triangles.size(); ++t)
      triangles_of[mesh.triangles[t].face].push_back(t);
    std::vector<Solid_mesh> meshes;
    std::vector<std::pair<const Solid*, Index>> numbers(mesh.positions.size());
    for (const Solid& solid : body_.solids) {
      Solid_mesh& own = meshes.emplace_back();
      const auto vertex = [&](std::size_t v) {
        if (numbers[v].first != &solid) {
          numbers[v] = {&solid, static_cast<Index>(own.positions.size())};
          own.positions.push_back(
              {mesh.positions[v].X(), mesh.positions[v].Y(), mesh.positions[v].Z()});
        }
        return numbers[v].second;
      };
      for (std::size_t side = 0; side < solid.faces.size(); ++side) {
        const Face& face = solid.faces[side];
        const std::size_t second =
            face.shape.Orientation() == faces_[number_of(face)]->shape.Orientation() ? 1 : 2;
        for (const std::size_t t : triangles_of[number_of(face)]) {
          const std::array<std::size_t, 3>& v = mesh.triangles[t].vertices;
          own.triangles.push_back({vertex(v[0]), vertex(v.at(second)), vertex(v.at(3 - second))});
          own.sources.push_back(t);
          own.sides.push_back(side);
        }
      }
    }
    return meshes;
  }

  Json as_json(const Attempt& best, std::vector<std::string>& warnings) const {
    Json solids = Json::array();
    std::size_t failed = 0;
    for (const Solid_mesh& mesh : meshes_of_solids(best.mesh)) {
      const Solid& solid = body_.solids[solids.size()];
      Json faces = Json::array();
      for (const Face& face : solid.faces)
        faces.push_back({{"id", face.id},
                         {"name", face.name},
                         {"color", face.color ? Json(*face.color) : Json()}});
      failed += solid.faces.size() - std::set(mesh.sides.begin(), mesh.sides.end()).size();
      solids.push_back({{"name", solid.name},
                        {"faces", std::move(faces)},
                        {"positions", mesh.positions},
                        {"triangles", mesh.triangles},
                        {"face_of_triangle", mesh.sides}});
    }
    if (failed > 0)
      warnings.push_back(fmt::format("{} faces of '{}' could not be tessellated, and are left out",
                                     failed, body_.name));
    return {{"name", body_.name},
            {"nodes", body_.nodes},
            {"error", best.error},
            {"solids", std::move(solids)}};
  }

  const Body& body_;
  double limit_;
  /// Each face once, though two solids may have it.
  Shape_numbers numbers_;
  std::vector<const Face*> faces_;
};

}  // namespace

void mesh_roughly(const Model& model, double deflection) {
  std::vector<TopoDS_Face> faces;
  for (const Body& body : model.bodies) {
    for (const Solid& solid : body.solids) {
      for (const Face& face : solid.faces) {
        if (!face.given) faces.push_back(face.shape);
      }
    }
  }
  if (!faces.empty()) mesh_faces(faces, deflection);
}

Json mesh_of(const Body& body, double limit, std::vector<std::string>& warnings) {
  return Body_mesher(body, limit).run(warnings);
}

}  // namespace whittle::step
