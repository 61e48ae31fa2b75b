// SPDX-License-Identifier: GPL-3.0-or-later
#include "io/step/program/model.h"

#include <fmt/format.h>

#include <BRepBndLib.hxx>
#include <Bnd_Box.hxx>
#include <Interface_Check.hxx>
#include <Interface_CheckIterator.hxx>
#include <Interface_Static.hxx>
#include <Message.hxx>
#include <Message_Messenger.hxx>
#include <Message_Printer.hxx>
#include <STEPCAFControl_Reader.hxx>
#include <StepData_StepModel.hxx>
#include <StepShape_FaceSurface.hxx>
#include <StepShape_ManifoldSolidBrep.hxx>
#include <TCollection_HAsciiString.hxx>
#include <TDataStd_Name.hxx>
#include <TDocStd_Document.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <TransferBRep.hxx>
#include <Transfer_TransientProcess.hxx>
#include <XCAFApp_Application.hxx>
#include <XCAFDoc_ColorTool.hxx>
#include <XCAFDoc_DocumentTool.hxx>
#include <XCAFDoc_ShapeTool.hxx>
#include <XCAFPrs.hxx>
#include <XSControl_TransferReader.hxx>
#include <XSControl_WorkSession.hxx>
#include <algorithm>
#include <boost/algorithm/string/predicate.hpp>
#include <boost/locale/encoding_utf.hpp>
#include <cmath>
#include <fstream>
#include <iterator>
#include <sstream>
#include <stdexcept>
#include <utility>

#include "io/step/program/tessellated_shapes.h"

namespace whittle::step {
namespace {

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

/// OpenCASCADE and exporters make one up for what has none.
bool is_given_name(const std::string& name) {
  const std::size_t start = name.rfind("NAUO", 0) == 0 ? 4 : 0;
  return name.rfind("=>", 0) != 0 && !boost::iequals(name, "none") &&
         name.find_first_not_of("0123456789 ", start) != std::string::npos;
}

Color color_from(const Quantity_ColorRGBA& color) {
  Color channels{0, 0, 0, color.Alpha()};
  color.GetRGB().Values(channels[0], channels[1], channels[2], Quantity_TOC_RGB);
  return channels;
}

/// What the file says of a face or a solid, besides its shape.
struct Entity_facts {
  std::string name;
  const Given_triangles* given = nullptr;
};
using Facts_of_shapes = std::map<const TopoDS_TShape*, Entity_facts>;

Facts_of_shapes facts_of_shapes(const Handle(StepData_StepModel) & model,
                                const Handle(Transfer_TransientProcess) & process,
                                const std::map<int, Given_triangles>& given) {
  Facts_of_shapes facts;
  for (int i = 1; i <= model->NbEntities(); ++i) {
    const auto item = Handle(StepRepr_RepresentationItem)::DownCast(model->Value(i));
    const bool is_face = !Handle(StepShape_FaceSurface)::DownCast(item).IsNull();
    if (!is_face && Handle(StepShape_ManifoldSolidBrep)::DownCast(item).IsNull()) continue;
    const std::string name = item->Name().IsNull() ? "" : item->Name()->ToCString();
    const auto own = given.empty() ? given.end() : given.find(model->IdentLabel(item));
    if (!is_given_name(name) && own == given.end()) continue;
    // A repair may have cut it into several.
    for (TopExp_Explorer shape(TransferBRep::ShapeResult(process, item),
                               is_face ? TopAbs_FACE : TopAbs_SOLID);
         shape.More(); shape.Next())
      facts[shape.Current().TShape().get()] = {is_given_name(name) ? name : "",
                                               own != given.end() ? &own->second : nullptr};
  }
  return facts;
}

/// OpenCASCADE makes loose faces of a solid that lacks some, and says nothing.
void warn_of_open_solids(const Handle(StepData_StepModel) & model,
                         const Handle(Transfer_TransientProcess) & process,
                         std::vector<std::string>& warnings) {
  std::vector<int> open;
  for (int i = 1; i <= model->NbEntities(); ++i) {
    const auto solid = Handle(StepShape_ManifoldSolidBrep)::DownCast(model->Value(i));
    if (solid.IsNull()) continue;
    const TopoDS_Shape shape = TransferBRep::ShapeResult(process, solid);
    if (!shape.IsNull() && !TopExp_Explorer(shape, TopAbs_SOLID).More())
      open.push_back(model->IdentLabel(solid));
  }
  if (open.empty()) return;
  warnings.push_back(
      fmt::format("entity #{}: the solid is not closed, and is read as loose faces{}", open[0],
                  open.size() > 1 ? fmt::format(" (and {} more)", open.size() - 1) : ""));
}

class Assembly_walker {
 public:
  Assembly_walker(Model& model, Facts_of_shapes facts) : model_(model), facts_(std::move(facts)) {}

  /// `label` is a free shape, or a component of an assembly.
  void add(const TDF_Label& label, std::optional<std::size_t> parent = std::nullopt,
           std::optional<Color> color = std::nullopt, int depth = 0) {
    if (depth > deepest_assembly)
      throw std::runtime_error("the assembly '" + name_of(label) + "' contains itself");
    TDF_Label product = label;
    const Handle(XCAFDoc_ColorTool) colors = XCAFDoc_DocumentTool::ColorTool(label);
    const bool is_instance = XCAFDoc_ShapeTool::GetReferredShape(label, product);
    if (Quantity_ColorRGBA own; is_instance && (colors->GetColor(label, XCAFDoc_ColorSurf, own) ||
                                                colors->GetColor(label, XCAFDoc_ColorGen, own)))
      color = color_from(own);
    const std::string name = is_given_name(name_of(label)) ? name_of(label) : name_of(product);
    if (!colors->IsVisible(label) || !colors->IsVisible(product)) {
      model_.warnings.push_back("'" + name + "' is invisible, and is left out");
      return;
    }
    std::size_t node =
        add_node(name, parent,
                 is_instance ? XCAFDoc_ShapeTool::GetLocation(label).Transformation() : gp_Trsf());
    Label_sequence components;
    if (!XCAFDoc_ShapeTool::GetComponents(product, components)) return place(product, node, color);
    // A part's own name stays with its mesh, but an assembly has only nodes to bear it.
    if (name.find(name_of(product)) == std::string::npos)
      node = add_node(name_of(product), node, {});
    for (const TDF_Label& component : components) add(component, node, color, depth + 1);
  }

  void warn_of_empty_parts() const {
    if (empty_parts_.empty()) return;
    model_.warnings.push_back(
        empty_parts_.size() == 1
            ? fmt::format("'{}' has no faces, and is left out", empty_parts_[0])
            : fmt::format("'{}' and {} more parts have no faces, and are left out", empty_parts_[0],
                          empty_parts_.size() - 1));
  }

 private:
  std::size_t add_node(const std::string& name, std::optional<std::size_t> parent,
                       const gp_Trsf& local) {
    model_.nodes.push_back(
        {name, parent, local, parent ? model_.nodes[*parent].world * local : local});
    return model_.nodes.size() - 1;
  }

  Entity_facts facts_of(const TopoDS_Shape& shape) const {
    const auto found = facts_.find(shape.TShape().get());
    return found == facts_.end() ? Entity_facts{} : found->second;
  }

  /// One for each of `shapes`. That of an invisible one has no shape.
  std::vector<Face> styled_faces(const TDF_Label& label, const Shape_numbers& shapes,
                                 const std::optional<Color>& instance_color) {
    const auto [first_id, is_new] = first_ids_.try_emplace(label.Tag(), next_id_);
    next_id_ += is_new ? shapes.Extent() : 0;
    std::vector<Face> faces;
    for (int i = 1; i <= shapes.Extent(); ++i) {
      const Entity_facts facts = facts_of(shapes(i));
      Face& face = faces.emplace_back(
          Face{TopoDS::Face(shapes(i)), first_id->second + i - 1, facts.name, instance_color});
      if (facts.given != nullptr)
        face.given = std::make_shared<const Given_triangles>(placed_like(*facts.given, face.shape));
    }
    Shape_styles styles;
    XCAFPrs::CollectStyleSettings(label, {}, styles);
    // The colour of a face overrides that of its solid.
    for (const bool of_faces : {false, true}) {
      for (int i = 1; i <= styles.Extent(); ++i) {
        if ((styles.FindKey(i).ShapeType() == TopAbs_FACE) != of_faces) continue;
        for (TopExp_Explorer face(styles.FindKey(i), TopAbs_FACE); face.More(); face.Next()) {
          const int index = shapes.FindIndex(face.Current());
          if (index > 0 && !styles(i).IsVisible()) faces[index - 1].shape.Nullify();
          if (index > 0 && styles(i).IsSetColorSurf() && (of_faces || !instance_color))
            faces[index - 1].color = color_from(styles(i).GetColorSurfRGBA());
        }
      }
    }
    if (std::any_of(faces.begin(), faces.end(), [](const Face& f) { return f.shape.IsNull(); }))
      model_.warnings.push_back("what is invisible of '" + name_of(label) + "' is left out");
    return faces;
  }

  /// The solids of a part, and its sheets.
  std::array<Body, 2> bodies_of(const TDF_Label& label, const std::optional<Color>& color) {
    const TopoDS_Shape shape = XCAFDoc_ShapeTool::GetShape(label);
    Shape_numbers shapes;
    TopExp::MapShapes(shape, TopAbs_FACE, shapes);
    const std::vector<Face> faces = styled_faces(label, shapes, color);
    std::vector<bool> is_taken(faces.size());
    Body solids{name_of(label)};
    for (TopExp_Explorer own(shape, TopAbs_SOLID); own.More(); own.Next()) {
      Solid solid{facts_of(own.Current()).name, own.Current()};
      for (TopExp_Explorer side(own.Current(), TopAbs_FACE); side.More(); side.Next()) {
        const auto index = static_cast<std::size_t>(shapes.FindIndex(side.Current()) - 1);
        is_taken[index] = true;
        if (faces[index].shape.IsNull()) {
          solid.shape.Nullify();
        } else {
          solid.faces.emplace_back(faces[index]).shape = TopoDS::Face(side.Current());
        }
      }
      if (!solid.faces.empty()) solids.solids.push_back(std::move(solid));
    }
    // Triangles beside exact faces are only another form of those.
    const bool is_exact =
        std::any_of(faces.begin(), faces.end(), [](const Face& f) { return !f.given; });
    Solid sheets;
    for (std::size_t i = 0, owner = 0; i < faces.size(); ++i) {
      const Given_triangles* given = faces[i].given.get();
      if (is_taken[i] || faces[i].shape.IsNull() || (given != nullptr && is_exact)) continue;
      const bool is_of_solid = given != nullptr && given->is_of_solid;
      if (is_of_solid &&
          std::exchange(owner, given->owner) != static_cast<std::size_t>(given->owner))
        solids.solids.emplace_back();
      (is_of_solid ? solids.solids.back() : sheets).faces.push_back(faces[i]);
    }
    Body loose{solids.name + (solids.solids.empty() ? "" : " (sheets)"), {}, true};
    if (!sheets.faces.empty()) loose.solids.push_back(std::move(sheets));
    return {std::move(solids), std::move(loose)};
  }

  void place(const TDF_Label& label, std::size_t node, const std::optional<Color>& color) {
    const auto [entry, is_new] = known_.try_emplace({label.Tag(), color});
    if (is_new) {
      for (Body& body : bodies_of(label, color)) {
        if (body.solids.empty()) continue;
        entry->second.push_back(model_.bodies.size());
        model_.bodies.push_back(std::move(body));
      }
      if (entry->second.empty()) empty_parts_.push_back(name_of(label));
    }
    for (const std::size_t number : entry->second) model_.bodies[number].nodes.push_back(node);
  }

  Model& model_;
  Facts_of_shapes facts_;
  /// The bodies that were made of a part in a colour, by the tag of its label.
  std::map<std::pair<int, std::optional<Color>>, std::vector<std::size_t>> known_;
  std::map<int, int> first_ids_;
  int next_id_ = 0;
  std::vector<std::string> empty_parts_;
};

}  // namespace

Model read_model(const char* path) {
  const Handle(First_failure) failure = new First_failure;
  failure->SetTraceLevel(Message_Trace);
  Message::DefaultMessenger()->ChangePrinters().Clear();
  Message::DefaultMessenger()->AddPrinter(failure);
  std::ifstream file(path, std::ios::binary);
  std::string text(std::istreambuf_iterator<char>(file), {});
  const std::map<int, Given_triangles> given = replace_tessellated_shapes(text);
  STEPCAFControl_Reader reader;
  // The standard allows UTF-8, but many programs write Latin-1, and no file says which it has.
  if (boost::locale::conv::utf_to_utf<char>(text) != text)
    Interface_Static::SetCVal("read.step.codepage", "CP1252");
  reader.SetGDTMode(false);
  reader.SetViewMode(false);
  std::istringstream stream(std::exchange(text, {}));
  if (reader.ChangeReader().ReadStream(path, stream) != IFSelect_RetDone)
    throw std::runtime_error(failure->text.empty() ? "it is no STEP file" : failure->text);
  const Handle(XSControl_WorkSession) session = reader.Reader().WS();
  // Sound files often have entities that OpenCASCADE cannot read, but none that refers to nothing.
  const Handle(Interface_Check) whole = session->Model()->GlobalCheck();
  if (whole->HasFailed()) throw std::runtime_error(whole->CFail(1));
  Handle(TDocStd_Document) document;
  XCAFApp_Application::GetApplication()->NewDocument("BinXCAF", document);
  const bool transferred = reader.Transfer(document);
  const Handle(Transfer_TransientProcess) process = session->TransferReader()->TransientProcess();
  const std::string lost = first_of(process->CheckList(true), reader.Reader().StepModel());
  if (!transferred) throw std::runtime_error(lost.empty() ? "it holds no shape" : lost);

  Model model;
  if (!lost.empty()) model.warnings.push_back("some of it could not be read: " + lost);
  warn_of_open_solids(reader.Reader().StepModel(), process, model.warnings);
  Label_sequence roots;
  XCAFDoc_DocumentTool::ShapeTool(document->Main())->GetFreeShapes(roots);
  Assembly_walker walker(model, facts_of_shapes(reader.Reader().StepModel(), process, given));
  for (const TDF_Label& root : roots) walker.add(root);
  walker.warn_of_empty_parts();
  return model;
}

double diagonal_of(const Model& model) {
  Bnd_Box box;
  for (const Body& body : model.bodies) {
    for (const std::size_t node : body.nodes) {
      const gp_Trsf& world = model.nodes[node].world;
      for (const Solid& solid : body.solids) {
        for (const Face& face : solid.faces) {
          if (!face.given) BRepBndLib::Add(face.shape.Moved(world), box);
          for (std::size_t i = 0; face.given && i < 3 * face.given->corners.size(); ++i)
            box.Add(face.given->corners[i / 3][i % 3].Transformed(world));
        }
      }
    }
  }
  if (box.IsVoid() || box.IsOpen()) throw std::runtime_error("it holds no bounded faces");
  return std::sqrt(box.SquareExtent());
}

}  // namespace whittle::step
