// SPDX-License-Identifier: GPL-3.0-or-later
// whittle-step FILE LENGTH SHARE keep|fuse: prints a STEP file's parts, or their union, as
// triangles, in CBOR, for step_reader.cpp. They lie within LENGTH of the exact faces, and within
// SHARE of the diagonal, and are in millimetres. Of those two, one that is zero does not count.
#include <poll.h>
#include <unistd.h>

#include <BRepAlgoAPI_Fuse.hxx>
#include <BRepBndLib.hxx>
#include <BRepMesh_IncrementalMesh.hxx>
#include <BRep_Tool.hxx>
#include <Bnd_Box.hxx>
#include <Interface_Check.hxx>
#include <Interface_CheckIterator.hxx>
#include <Interface_Static.hxx>
#include <Message.hxx>
#include <Message_Messenger.hxx>
#include <Message_Printer.hxx>
#include <STEPCAFControl_Reader.hxx>
#include <StepData_StepModel.hxx>
#include <TDataStd_Name.hxx>
#include <TDocStd_Document.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Edge.hxx>
#include <TopoDS_Face.hxx>
#include <TopoDS_Vertex.hxx>
#include <Transfer_TransientProcess.hxx>
#include <XCAFApp_Application.hxx>
#include <XCAFDoc_ColorTool.hxx>
#include <XCAFDoc_DocumentTool.hxx>
#include <XCAFDoc_ShapeTool.hxx>
#include <XCAFPrs.hxx>
#include <XCAFPrs_IndexedDataMapOfShapeStyle.hxx>
#include <XSControl_TransferReader.hxx>
#include <XSControl_WorkSession.hxx>
#include <algorithm>
#include <array>
#include <boost/locale/encoding_utf.hpp>
#include <cerrno>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <iterator>
#include <map>
#include <nlohmann/json.hpp>
#include <stdexcept>
#include <string>
#include <thread>
#include <vector>

#include "io/step/program/tessellation.h"

namespace {

using Json = nlohmann::json;
using whittle::step::Tessellation;

/// The most that neighbouring triangles may bend, in radians, which keeps small bores round.
constexpr double angular_deflection = 0.3;
/// A finer share of the diagonal would take hours.
constexpr double finest_tessellation = 1e-7;
constexpr int deepest_assembly = 200;

/// Keeps the parser's first complaint, which has the line.
class First_failure : public Message_Printer {
 public:
  mutable std::string text;

 private:
  void send(const TCollection_AsciiString& message, Message_Gravity /*gravity*/) const override {
    const std::string all = message.ToCString();
    const std::string marker = "ERR StepFile : ";
    const std::size_t start = all.find(marker);
    if (text.empty() && start != std::string::npos)
      text = all.substr(start + marker.size(),
                        all.find_last_not_of("* \n") + 1 - start - marker.size());
  }
};

/// The first of the failures, with its entity, and how many more there are. Empty if there is none.
std::string first_of(const Interface_CheckIterator& checks,
                     const Handle(StepData_StepModel) & model) {
  std::string first;
  int count = 0;
  for (checks.Start(); checks.More(); checks.Next()) {
    const Handle(Interface_Check)& check = checks.Value();
    if (check->HasFailed() && count++ == 0)
      first = (check->HasEntity()
                   ? "entity #" + std::to_string(model->IdentLabel(check->Entity())) + ": "
                   : "") +
              check->CFail(1);
  }
  return count > 1 ? first + " (and " + std::to_string(count - 1) + " more)" : first;
}

std::string name_of(const TDF_Label& label) {
  Handle(TDataStd_Name) name;
  return label.FindAttribute(TDataStd_Name::GetID(), name)
             ? TCollection_AsciiString(name->Get()).ToCString()
             : "";
}

Json to_json(const Quantity_ColorRGBA& color) {
  std::array<double, 4> channels{0, 0, 0, color.Alpha()};
  color.GetRGB().Values(channels[0], channels[1], channels[2], Quantity_TOC_RGB);
  return channels;
}

enum class Body_kind { solids, sheets };

/// The triangles of one shape's solids, or of its other faces. Faces share their vertices wherever
/// they share an edge, so a solid is closed.
class Part_mesher {
 public:
  Part_mesher(const TDF_Label& label, Body_kind kind, const Json& instance_color, double limit,
              Json& warnings) {
    const TopoDS_Shape shape = XCAFDoc_ShapeTool::GetShape(label);
    part = {{"name", name_of(label)},     {"nodes", Json::array()}, {"positions", Json::array()},
            {"triangles", Json::array()}, {"faces", Json::array()}, {"colors", Json::array()}};
    TopTools_IndexedMapOfShape faces;
    TopExp::MapShapes(shape, TopAbs_FACE, faces);
    std::vector<Json> colors(faces.Extent(), instance_color);
    XCAFPrs_IndexedDataMapOfShapeStyle styles;
    XCAFPrs::CollectStyleSettings(label, {}, styles);
    TopTools_IndexedMapOfShape of_solids;
    for (TopExp_Explorer solid(shape, TopAbs_SOLID); solid.More(); solid.Next())
      TopExp::MapShapes(solid.Current(), TopAbs_FACE, of_solids);
    TopTools_IndexedMapOfShape invisible;
    for (int i = 1; i <= styles.Extent(); ++i) {
      if (!styles(i).IsVisible()) TopExp::MapShapes(styles.FindKey(i), TopAbs_FACE, invisible);
    }
    if (kind == Body_kind::solids && !invisible.IsEmpty())
      warnings.push_back("what is invisible of '" + name_of(label) + "' is left out");
    // The colour of a face overrides that of its solid.
    for (const bool of_faces : {false, true}) {
      for (int i = 1; i <= styles.Extent(); ++i) {
        if (!styles(i).IsSetColorSurf() ||
            (styles.FindKey(i).ShapeType() == TopAbs_FACE) != of_faces ||
            (!of_faces && !instance_color.is_null()))
          continue;
        for (TopExp_Explorer face(styles.FindKey(i), TopAbs_FACE); face.More(); face.Next()) {
          if (const int index = faces.FindIndex(face.Current()); index > 0)
            colors[index - 1] = to_json(styles(i).GetColorSurfRGBA());
        }
      }
    }
    int failed = 0;
    for (int i = 1; i <= faces.Extent(); ++i) {
      if (of_solids.Contains(faces(i)) == (kind == Body_kind::solids) &&
          !invisible.Contains(faces(i)))
        failed += add_face(TopoDS::Face(faces(i)), colors[i - 1]) ? 0 : 1;
    }
    if (failed > 0)
      warnings.push_back(std::to_string(failed) + " faces of '" + name_of(label) +
                         "' could not be tessellated, and are left out");
    part["error"] = refine(mesh_, limit);
    for (const gp_Pnt& p : mesh_.positions) part["positions"].push_back({p.X(), p.Y(), p.Z()});
    std::stable_sort(mesh_.triangles.begin(), mesh_.triangles.end(),
                     [](const auto& a, const auto& b) { return a.face < b.face; });
    for (const Tessellation::Triangle& t : mesh_.triangles) {
      part["triangles"].push_back(t.vertices);
      part["faces"].push_back(t.face);
    }
  }

  Json part;

 private:
  /// A vertex of the shape with two zeros, or an edge, its number of nodes and one of those.
  using Shared_node = std::array<int, 3>;

  std::map<int, Shared_node> shared_nodes(const TopoDS_Face& face,
                                          const Handle(Poly_Triangulation) & mesh,
                                          const TopLoc_Location& location) {
    std::map<int, Shared_node> shared;
    for (TopExp_Explorer edges(face, TopAbs_EDGE); edges.More(); edges.Next()) {
      const TopoDS_Edge& edge = TopoDS::Edge(edges.Current());
      const Handle(Poly_PolygonOnTriangulation) path =
          BRep_Tool::PolygonOnTriangulation(edge, mesh, location);
      for (int i = 1; !path.IsNull() && i <= path->NbNodes(); ++i) {
        const TopoDS_Vertex end = i == 1 || BRep_Tool::Degenerated(edge) ? TopExp::FirstVertex(edge)
                                  : i == path->NbNodes()                 ? TopExp::LastVertex(edge)
                                                                         : TopoDS_Vertex();
        shared[path->Node(i)] = end.IsNull() ? Shared_node{shapes_.Add(edge), path->NbNodes(), i}
                                             : Shared_node{shapes_.Add(end), 0, 0};
      }
    }
    return shared;
  }

  bool add_face(const TopoDS_Face& face, const Json& color) {
    TopLoc_Location location;
    const Handle(Poly_Triangulation) mesh = BRep_Tool::Triangulation(face, location);
    if (mesh.IsNull() || mesh->NbTriangles() == 0) return false;
    const std::map<int, Shared_node> shared = shared_nodes(face, mesh, location);
    std::vector<gp_Pnt>& positions = mesh_.positions;
    std::map<int, std::size_t> own;
    const auto vertex = [&](int node) {
      const auto known = shared.find(node);
      const std::size_t v =
          known == shared.end()
              ? own.try_emplace(node, positions.size()).first->second
              : vertices_.try_emplace(known->second, positions.size()).first->second;
      if (v == positions.size()) positions.push_back(mesh->Node(node).Transformed(location));
      return v;
    };
    for (int i = 1; i <= mesh->NbTriangles(); ++i) {
      std::array<int, 3> nodes{};
      mesh->Triangle(i).Get(nodes[0], nodes[1], nodes[2]);
      for (const int node : nodes) vertex(node);
      if ((face.Orientation() == TopAbs_REVERSED) != location.Transformation().IsNegative())
        std::swap(nodes[1], nodes[2]);
      const std::array t{vertex(nodes[0]), vertex(nodes[1]), vertex(nodes[2])};
      if (t[0] == t[1] || t[1] == t[2] || t[2] == t[0]) continue;
      mesh_.triangles.push_back(
          {t,
           {mesh->UVNode(nodes[0]), mesh->UVNode(nodes[1]), mesh->UVNode(nodes[2])},
           mesh_.faces.size()});
    }
    for (TopExp_Explorer edges(face, TopAbs_EDGE); edges.More(); edges.Next()) {
      const TopoDS_Edge& edge = TopoDS::Edge(edges.Current());
      const Handle(Poly_PolygonOnTriangulation) path =
          BRep_Tool::PolygonOnTriangulation(edge, mesh, location);
      if (path.IsNull() || !path->HasParameters() || BRep_Tool::Degenerated(edge)) continue;
      for (int i = 1; i < path->NbNodes(); ++i)
        mesh_.add_arc(mesh_.edges.size(), vertex(path->Node(i)), path->Parameter(i),
                      vertex(path->Node(i + 1)), path->Parameter(i + 1));
      mesh_.edges.push_back(edge);
    }
    mesh_.faces.push_back(face);
    part["colors"].push_back(color);
    return true;
  }

  Tessellation mesh_;
  TopTools_IndexedMapOfShape shapes_;
  std::map<Shared_node, std::size_t> vertices_;
};

class Assembly_walker {
 public:
  explicit Assembly_walker(Json& result) : result_(result) {}

  /// `label` is a free shape, or a component of an assembly.
  void add(const TDF_Label& label, Json parent, Json color, int depth = 0) {
    if (depth > deepest_assembly)
      throw std::runtime_error("the assembly '" + name_of(label) + "' contains itself");
    TDF_Label product = label;
    const Handle(XCAFDoc_ColorTool) colors = XCAFDoc_DocumentTool::ColorTool(label);
    const bool is_instance = XCAFDoc_ShapeTool::GetReferredShape(label, product);
    if (Quantity_ColorRGBA own; is_instance && (colors->GetColor(label, XCAFDoc_ColorSurf, own) ||
                                                colors->GetColor(label, XCAFDoc_ColorGen, own)))
      color = to_json(own);
    const std::string name = is_given_name(name_of(label)) ? name_of(label) : name_of(product);
    if (!colors->IsVisible(label) || !colors->IsVisible(product)) {
      result_["warnings"].push_back("'" + name + "' is invisible, and is left out");
      return;
    }
    parent =
        add_node(name, parent,
                 is_instance ? XCAFDoc_ShapeTool::GetLocation(label).Transformation() : gp_Trsf());
    TDF_LabelSequence components;
    if (!XCAFDoc_ShapeTool::GetComponents(product, components))
      return place(product, parent, color);
    // A part's own name stays with its mesh, but an assembly has only nodes to bear it.
    if (name.find(name_of(product)) == std::string::npos)
      parent = add_node(name_of(product), parent, {});
    for (const TDF_Label& component : components) add(component, parent, color, depth + 1);
  }

 private:
  /// OpenCASCADE and exporters make one up for an instance that has none.
  static bool is_given_name(const std::string& name) {
    const std::size_t start = name.rfind("NAUO", 0) == 0 ? 4 : 0;
    return name.rfind("=>", 0) != 0 &&
           name.find_first_not_of("0123456789 ", start) != std::string::npos;
  }

  std::size_t add_node(const std::string& name, const Json& parent, const gp_Trsf& local) {
    Json columns;
    for (int column = 1; column <= 4; ++column)
      columns.push_back({local.Value(1, column), local.Value(2, column), local.Value(3, column)});
    result_["nodes"].push_back({{"name", name}, {"parent", parent}, {"local", columns}});
    return result_["nodes"].size() - 1;
  }

  void place(const TDF_Label& label, const Json& node, const Json& color) {
    Json& parts = result_["parts"];
    const auto [entry, is_new] = known_.try_emplace({label.Tag(), color});
    if (is_new) {
      for (const Body_kind kind : {Body_kind::solids, Body_kind::sheets}) {
        Json part =
            Part_mesher(label, kind, color, result_["tessellation"], result_["warnings"]).part;
        if (part["triangles"].empty()) continue;
        if (!entry->second.empty()) part["name"] = name_of(label) + " (sheets)";
        entry->second.push_back(parts.size());
        parts.push_back(std::move(part));
      }
      if (entry->second.empty())
        result_["warnings"].push_back("'" + name_of(label) + "' has no faces, and is left out");
    }
    for (const std::size_t number : entry->second) parts[number]["nodes"].push_back(node);
  }

  Json& result_;
  /// The parts that were made of a shape in a colour.
  std::map<std::pair<int, Json>, std::vector<std::size_t>> known_;
};

/// Adds the union of all solids to the document, and returns it. Faces that continue each other
/// become one.
TDF_Label fused(const TDF_LabelSequence& roots, Json& warnings) {
  TopTools_ListOfShape solids;
  for (const TDF_Label& root : roots) {
    const TopoDS_Shape shape = XCAFDoc_ShapeTool::GetShape(root);
    if (TopExp_Explorer(shape, TopAbs_FACE, TopAbs_SOLID).More())
      throw std::runtime_error("'" + name_of(root) +
                               "' has faces that bound no solid, so it cannot be fused");
    for (TopExp_Explorer solid(shape, TopAbs_SOLID); solid.More(); solid.Next())
      solids.Append(solid.Current());
  }
  const int count = solids.Size();
  if (count == 1 && roots.Size() == 1) return roots.First();
  TopTools_ListOfShape first;
  first.Append(solids.First());
  solids.RemoveFirst();
  TopoDS_Shape whole = first.First();
  if (!solids.IsEmpty()) {
    BRepAlgoAPI_Fuse fuse;
    fuse.SetArguments(first);
    fuse.SetTools(solids);
    fuse.SetNonDestructive(true);
    fuse.Build();
    if (fuse.HasErrors()) throw std::runtime_error("OpenCASCADE could not fuse its solids");
    fuse.SimplifyResult();
    whole = fuse.Shape();
  }
  TopTools_IndexedMapOfShape left;
  TopExp::MapShapes(whole, TopAbs_SOLID, left);
  warnings.push_back("fused " + std::to_string(count) + " solids into " +
                     std::to_string(left.Extent()) + ", without their names and colours");
  const TDF_Label label = XCAFDoc_DocumentTool::ShapeTool(roots.First())->AddShape(whole, false);
  TDataStd_Name::Set(label, TCollection_ExtendedString(name_of(roots.First()).c_str(), true));
  return label;
}

/// The standard allows UTF-8, but many programs write Latin-1, and no file says which it has.
bool is_utf8(const char* path) {
  std::ifstream file(path, std::ios::binary);
  const std::string text(std::istreambuf_iterator<char>(file), {});
  return boost::locale::conv::utf_to_utf<char>(text) == text;
}

Json tessellate(const char* path, double length, double share, bool fuses) {
  const Handle(First_failure) failure = new First_failure;
  failure->SetTraceLevel(Message_Trace);
  Message::DefaultMessenger()->ChangePrinters().Clear();
  Message::DefaultMessenger()->AddPrinter(failure);
  STEPCAFControl_Reader reader;
  if (!is_utf8(path)) Interface_Static::SetCVal("read.step.codepage", "CP1252");
  reader.SetGDTMode(false);
  reader.SetViewMode(false);
  if (reader.ReadFile(path) != IFSelect_RetDone)
    throw std::runtime_error(failure->text.empty() ? "it is no STEP file" : failure->text);
  const Handle(XSControl_WorkSession) session = reader.Reader().WS();
  Json result{{"parts", Json::array()}, {"nodes", Json::array()}, {"warnings", Json::array()}};
  // Sound files often have entities that OpenCASCADE cannot read, but none that refers to nothing.
  const Handle(Interface_Check) whole = session->Model()->GlobalCheck();
  if (whole->HasFailed()) throw std::runtime_error(whole->CFail(1));
  Handle(TDocStd_Document) document;
  XCAFApp_Application::GetApplication()->NewDocument("BinXCAF", document);
  const bool transferred = reader.Transfer(document);
  const std::string lost = first_of(session->TransferReader()->TransientProcess()->CheckList(true),
                                    reader.Reader().StepModel());
  if (!transferred) throw std::runtime_error(lost.empty() ? "it holds no shape" : lost);
  if (!lost.empty()) result["warnings"].push_back("some of it could not be read: " + lost);

  TDF_LabelSequence roots;
  XCAFDoc_DocumentTool::ShapeTool(document->Main())->GetFreeShapes(roots);
  const auto limit = [&] {
    Bnd_Box box;
    for (const TDF_Label& root : roots) {
      for (TopExp_Explorer face(XCAFDoc_ShapeTool::GetShape(root), TopAbs_FACE); face.More();
           face.Next())
        BRepBndLib::Add(face.Current(), box);
    }
    if (box.IsVoid() || box.IsOpen()) throw std::runtime_error("it holds no bounded faces");
    const double diagonal = std::sqrt(box.SquareExtent());
    return std::max(
        std::min(length > 0 ? length : HUGE_VAL, share > 0 ? share * diagonal : HUGE_VAL),
        finest_tessellation * diagonal);
  };
  const double deflection = limit();
  if (fuses) {
    const TDF_Label whole = fused(roots, result["warnings"]);
    roots.Clear();
    roots.Append(whole);
  }
  for (const TDF_Label& root : roots) {
    const BRepMesh_IncrementalMesh mesher(XCAFDoc_ShapeTool::GetShape(root), deflection, false,
                                          angular_deflection, true);
  }
  // The box of a spline is far too large until it has triangles.
  result["tessellation"] = std::min(deflection, limit());
  Assembly_walker walker(result);
  for (const TDF_Label& root : roots) walker.add(root, nullptr, nullptr);
  return result;
}

/// Ends this program when nobody holds the other end of the pipe any more.
void end_with_reader(int output) {
  std::thread([output] {
    pollfd watched{output, 0, 0};
    while (poll(&watched, 1, -1) < 0 && errno == EINTR) continue;
    if ((watched.revents & (POLLERR | POLLHUP)) != 0) std::_Exit(1);
  }).detach();
}

}  // namespace

// NOLINTNEXTLINE(bugprone-exception-escape): the reader takes any other end for a failure
int main(int argc, char** argv) {
  if (argc != 5) return 2;
  // OpenCASCADE prints too, so the result gets the output to itself.
  std::FILE* output = fdopen(dup(STDOUT_FILENO), "wb");
  if (output == nullptr || std::freopen("/dev/null", "w", stdout) == nullptr) return 1;
  end_with_reader(fileno(output));
  Json result;
  try {
    result =
        tessellate(argv[1], std::stod(argv[2]), std::stod(argv[3]), std::string(argv[4]) == "fuse");
  } catch (const Standard_Failure& error) {
    result = {{"error", std::string("OpenCASCADE failed on it: ") + error.GetMessageString()}};
  } catch (const std::exception& error) {
    result = {{"error", error.what()}};
  }
  const std::vector<std::uint8_t> bytes = Json::to_cbor(result);
  return std::fwrite(bytes.data(), 1, bytes.size(), output) == bytes.size() &&
                 std::fclose(output) == 0
             ? 0
             : 1;
}
