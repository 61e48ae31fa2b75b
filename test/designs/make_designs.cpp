// SPDX-License-Identifier: GPL-3.0-or-later
// make_designs FOLDER: writes STEP files of our own design. NAME-plain.step is NAME.step without
// its small features and blends.
#include <BRepAdaptor_Curve.hxx>
#include <BRepAlgoAPI_Cut.hxx>
#include <BRepAlgoAPI_Fuse.hxx>
#include <BRepAlgoAPI_Splitter.hxx>
#include <BRepBuilderAPI_MakeFace.hxx>
#include <BRepBuilderAPI_MakePolygon.hxx>
#include <BRepBuilderAPI_MakeSolid.hxx>
#include <BRepFilletAPI_MakeChamfer.hxx>
#include <BRepFilletAPI_MakeFillet.hxx>
#include <BRepGProp.hxx>
#include <BRepOffsetAPI_ThruSections.hxx>
#include <BRepPrimAPI_MakeBox.hxx>
#include <BRepPrimAPI_MakeCone.hxx>
#include <BRepPrimAPI_MakeCylinder.hxx>
#include <BRepPrimAPI_MakePrism.hxx>
#include <BRepPrimAPI_MakeSphere.hxx>
#include <BRepPrimAPI_MakeTorus.hxx>
#include <BRep_Builder.hxx>
#include <GProp_GProps.hxx>
#include <Interface_Static.hxx>
#include <Quantity_Color.hxx>
#include <STEPCAFControl_Writer.hxx>
#include <ShapeCustom.hxx>
#include <ShapeUpgrade_UnifySameDomain.hxx>
#include <TDataStd_Name.hxx>
#include <TDocStd_Document.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Compound.hxx>
#include <XCAFDoc_ColorTool.hxx>
#include <XCAFDoc_DocumentTool.hxx>
#include <XCAFDoc_ShapeTool.hxx>

#include <filesystem>
#include <functional>
#include <iostream>

#include "io/step/program/collections.h"

namespace {

using Shape = TopoDS_Shape;
/// Chooses edges by their middles.
using Edge_filter = std::function<bool(const gp_Pnt&)>;

Shape unified(const Shape& shape) {
  ShapeUpgrade_UnifySameDomain unifier(shape);
  unifier.Build();
  return unifier.Shape();
}
Shape operator+(const Shape& a, const Shape& b) { return unified(BRepAlgoAPI_Fuse(a, b).Shape()); }
Shape operator-(const Shape& a, const Shape& b) { return unified(BRepAlgoAPI_Cut(a, b).Shape()); }

Shape box(const gp_Pnt& low, const gp_Pnt& high) { return BRepPrimAPI_MakeBox(low, high).Shape(); }
Shape rod(const gp_Pnt& foot, const gp_Dir& axis, double diameter, double length) {
  return BRepPrimAPI_MakeCylinder({foot, axis}, diameter / 2, length).Shape();
}
Shape cone(const gp_Pnt& foot, double from_diameter, double to_diameter, double height) {
  return BRepPrimAPI_MakeCone({foot, gp::DZ()}, from_diameter / 2, to_diameter / 2, height).Shape();
}
Shape wedge(const gp_Pnt& a, const gp_Pnt& b, const gp_Pnt& c, const gp_Vec& sweep) {
  return BRepPrimAPI_MakePrism(
             BRepBuilderAPI_MakeFace(BRepBuilderAPI_MakePolygon(a, b, c, true).Wire()).Face(),
             sweep)
      .Shape();
}

template <class Maker>
Shape blended(const Shape& shape, double size, const Edge_filter& takes) {
  Maker maker(shape);
  whittle::step::Shape_numbers edges;
  TopExp::MapShapes(shape, TopAbs_EDGE, edges);
  for (int i = 1; i <= edges.Extent(); ++i) {
    const BRepAdaptor_Curve curve(TopoDS::Edge(edges(i)));
    if (takes(curve.Value((curve.FirstParameter() + curve.LastParameter()) / 2)))
      maker.Add(size, curve.Edge());
  }
  return maker.Shape();
}
constexpr auto filleted = blended<BRepFilletAPI_MakeFillet>;
constexpr auto chamfered = blended<BRepFilletAPI_MakeChamfer>;

bool near(double a, double b) { return std::abs(a - b) < 1e-6; }
Edge_filter at_height(double z) {
  return [z](const gp_Pnt& p) { return near(p.Z(), z); };
}

class Step_file {
 public:
  TDF_Label add(const Shape& shape, const char* name, const Quantity_Color& color) {
    // The writer of OpenCASCADE 8.0 loses cones and spoils tori whose axes are left-handed.
    const TDF_Label label = shapes_->AddShape(ShapeCustom::DirectFaces(shape), false);
    TDataStd_Name::Set(label, name);
    XCAFDoc_DocumentTool::ColorTool(document_->Main())->SetColor(label, color, XCAFDoc_ColorSurf);
    return label;
  }

  /// Names the face of a part that has this area, and colours it if a colour is given.
  void name_face(const TDF_Label& part, double area, const char* name,
                 const Quantity_Color* color = nullptr) {
    for (TopExp_Explorer face(XCAFDoc_ShapeTool::GetShape(part), TopAbs_FACE); face.More();
         face.Next()) {
      GProp_GProps properties;
      BRepGProp::SurfaceProperties(face.Current(), properties);
      if (!near(properties.Mass() / area, 1)) continue;
      const TDF_Label label = shapes_->AddSubShape(part, face.Current());
      TDataStd_Name::Set(label, name);
      if (color != nullptr)
        XCAFDoc_DocumentTool::ColorTool(label)->SetColor(label, *color, XCAFDoc_ColorSurf);
    }
  }

  void assemble(const std::vector<std::pair<TDF_Label, gp_Vec>>& components) {
    const TDF_Label assembly = shapes_->NewShape();
    for (const auto& [label, shift] : components) {
      gp_Trsf placement;
      placement.SetTranslation(shift);
      shapes_->AddComponent(assembly, label, TopLoc_Location(placement));
    }
    shapes_->UpdateAssemblies();
  }

  void write(const std::filesystem::path& path) const {
    STEPCAFControl_Writer writer;
    Interface_Static::SetIVal("write.stepcaf.subshapes.name", 1);
    if (!writer.Perform(document_, path.c_str()))
      throw std::runtime_error("cannot write " + path.string());
  }

 private:
  Handle(TDocStd_Document) document_ = new TDocStd_Document("BinXCAF");
  Handle(XCAFDoc_ShapeTool) shapes_ = XCAFDoc_DocumentTool::ShapeTool(document_->Main());
};

struct Design {
  const char* name;
  Shape plain;
  Shape detailed;
};

/// It has a face of every kind.
Design bracket() {
  const Shape angle = box({0, 0, 0}, {70, 50, 8}) + box({0, 0, 0}, {8, 50, 45});
  const Shape plain =
      angle + rod({44, 25, 0}, gp::DZ(), 34, 20) - rod({44, 25, -1}, gp::DZ(), 24, 30);
  Shape part = filleted(plain, 2, [](const gp_Pnt& p) {
    return near(p.Z(), 8) && (near(p.X(), 8) || near(std::hypot(p.X() - 44, p.Y() - 25), 17));
  });
  part = chamfered(part, 1, at_height(20));
  for (const double y : {11, 39})
    part = part - rod({-1, y, 33}, gp::DX(), 5, 10) - rod({5, y, 33}, gp::DX(), 9, 10);
  return {"bracket", plain, part - BRepPrimAPI_MakeSphere(gp_Pnt(9.5, 25, 30), 4).Shape()};
}

Design axle() {
  const Shape plain = rod({0, 0, 0}, gp::DZ(), 36, 30) + rod({0, 0, 0}, gp::DZ(), 26, 80);
  const Shape part = chamfered(
      filleted(
          plain, 1.5,
          [](const gp_Pnt& p) { return near(p.Z(), 30) && near(std::hypot(p.X(), p.Y()), 13); }),
      1.5, at_height(0));
  return {"axle", plain,
          part - box({10, -3, 66}, {20, 3, 81}) - rod({0, -30, 15}, gp::DY(), 6, 60)};
}

Design notched_angle() {
  const Shape plain = box({0, 0, 0}, {60, 70, 10}) + box({0, 0, 0}, {10, 70, 50});
  Shape part = plain - box({53, -1, 5}, {61, 6, 11}) - box({30, 65, -1}, {38, 71, 11}) -
               rod({58, 35, 4}, gp::DZ(), 10, 10);
  for (const double y : {15, 50})
    part = part + wedge({10, y, 10}, {20, y, 10}, {10, y, 20}, {0, 3, 0});
  return {"notched_angle", plain, part};
}

Design rounded_tray() {
  const Shape plain = box({0, 0, 0}, {80, 60, 30}) - box({12, 12, 8}, {68, 48, 31});
  return {"rounded_tray", plain,
          filleted(plain, 2.5, [](const gp_Pnt& /*middle*/) { return true; })};
}

Design tapered_boss() {
  const Shape plain = box({-35, -35, -10}, {35, 35, 0}) + cone({0, 0, 0}, 44, 30, 25);
  const Shape part = filleted(plain, 2, [](const gp_Pnt& p) {
    return near(p.Z(), 25) || (near(p.Z(), 0) && near(std::hypot(p.X(), p.Y()), 22));
  });
  return {"tapered_boss", plain,
          chamfered(part, 2, at_height(-10)) - rod({0, 0, 12}, gp::DX(), 5, 40)};
}

/// A boss whose flanks are twisted, and so free-form, with a fillet at its foot.
Design twisted_boss() {
  BRepOffsetAPI_ThruSections loft(true, true);
  loft.AddWire(
      BRepBuilderAPI_MakePolygon({-14, -14, -1}, {14, -14, -1}, {14, 14, -1}, {-14, 14, -1}, true)
          .Wire());
  loft.AddWire(
      BRepBuilderAPI_MakePolygon({-9, -13, 25}, {13, -9, 25}, {9, 13, 25}, {-13, 9, 25}, true)
          .Wire());
  const Shape plain = box({-30, -30, -10}, {30, 30, 0}) + loft.Shape();
  return {"twisted_boss", plain, filleted(plain, 1.5, [](const gp_Pnt& p) {
            return near(p.Z(), 0) && std::hypot(p.X(), p.Y()) < 20;
          })};
}

/// A fillet that grows along its edge, and one on another edge that runs into it.
Design growing_fillet() {
  const Shape plain = box({0, 0, 0}, {60, 40, 30});
  BRepFilletAPI_MakeFillet maker(plain);
  for (TopExp_Explorer edge(plain, TopAbs_EDGE); edge.More(); edge.Next()) {
    const BRepAdaptor_Curve curve(TopoDS::Edge(edge.Current()));
    const gp_Pnt p = curve.Value((curve.FirstParameter() + curve.LastParameter()) / 2);
    if (near(p.Z(), 30) && near(p.Y(), 0)) maker.Add(1, 2.5, curve.Edge());
    if (near(p.Z(), 30) && near(p.X(), 0)) maker.Add(1, curve.Edge());
  }
  return {"growing_fillet", plain, maker.Shape()};
}

/// Its countersink cuts into the fillet of a boss and the end of the plate, and so has no rim.
Shape crowded_countersink() {
  const Shape boss = box({-40, -25, -8}, {30.3, 25, 0}) + rod({0, 0, 0}, gp::DZ(), 30, 20);
  // The plate is narrower than the fillet's foot, so that is no rim either.
  const Shape sides = box({-50, 17, -9}, {50, 30, 9}) + box({-50, -30, -9}, {50, -17, 9});
  return filleted(
             boss, 4,
             [](const gp_Pnt& p) { return near(p.Z(), 0) && near(std::hypot(p.X(), p.Y()), 15); }) -
         sides - rod({24.5, 0, -9}, gp::DZ(), 6, 10) - cone({24.5, 0, -3}, 6, 14, 4);
}

Shape imprinted(const Shape& shape, const Shape& tool) {
  BRepAlgoAPI_Splitter splitter;
  whittle::step::Shape_list shapes;
  shapes.Append(shape);
  splitter.SetArguments(shapes);
  shapes.Clear();
  shapes.Append(tool);
  splitter.SetTools(shapes);
  splitter.Build();
  return TopExp_Explorer(splitter.Shape(), TopAbs_SOLID).Current();
}

void write_simulation_designs(const std::filesystem::path& folder, const Quantity_Color& blue) {
  const Quantity_Color red(Quantity_NOC_RED);
  const auto tube = [](double inner, double outer) {
    return rod({0, 0, 0}, gp::DZ(), outer, 40) - rod({0, 0, -1}, gp::DZ(), inner, 42);
  };
  Step_file pipe;
  const TDF_Label wall = pipe.add(tube(20, 30), "pipe", blue);
  const TDF_Label lagging = pipe.add(tube(30, 60), "lagging", Quantity_NOC_ORANGE);
  pipe.name_face(wall, M_PI * 20 * 40, "inside");
  pipe.name_face(lagging, M_PI * 60 * 40, "outside");
  pipe.assemble({{wall, {0, 0, 0}}, {lagging, {0, 0, 0}}});
  pipe.write(folder / "pipe.step");

  // A step far under any tolerance, a boss that is tangent to an edge, and a disc that is
  // only imprinted.
  const Shape stepped = box({0, 0, 0}, {80, 50, 10}) + box({0, 0, 0}, {20, 50, 10.01}) +
                        rod({65, 10, 10}, gp::DZ(), 20, 6);
  Step_file plate;
  plate.name_face(plate.add(imprinted(stepped, rod({40, 30, 10}, gp::DZ(), 12, 1)), "plate", blue),
                  M_PI * 36, "load \"A\"", &red);
  plate.write(folder / "load_plate.step");
  Step_file crowded;
  crowded.add(crowded_countersink(), "flange", blue);
  crowded.write(folder / "countersink.step");
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc != 2) return 2;
  const std::filesystem::path folder = argv[1];
  std::filesystem::create_directories(folder);
  const Quantity_Color blue(0.2, 0.4, 0.8, Quantity_TOC_RGB);
  for (const Design& design : {bracket(), axle(), notched_angle(), rounded_tray(), tapered_boss(),
                               twisted_boss(), growing_fillet()}) {
    for (const bool plain : {false, true}) {
      Step_file file;
      file.add(plain ? design.plain : design.detailed, design.name, blue);
      file.write(folder / (design.name + std::string(plain ? "-plain.step" : ".step")));
    }
  }
  write_simulation_designs(folder, blue);
  Step_file ball;
  ball.add(BRepPrimAPI_MakeSphere(10).Shape(), "ball", blue);
  ball.write(folder / "ball.step");
  // A wrong solid, whose cavity cuts through its wall.
  Step_file crossed;
  crossed.add(
      BRepBuilderAPI_MakeSolid(BRepPrimAPI_MakeBox({-9, -9, -1}, 18, 18, 5).Shell(),
                               TopoDS::Shell(BRepPrimAPI_MakeTorus(5, 2).Shell().Reversed()))
          .Solid(),
      "crossed", blue);
  crossed.write(folder / "crossed.step");
  Step_file assembly;
  const TDF_Label pin = assembly.add(rod({0, 0, 0}, gp::DX(), 4, 20), "pin", Quantity_NOC_RED);
  assembly.assemble({{assembly.add(bracket().detailed, "bracket", blue), {0, 0, 0}},
                     {pin, {-6, 11, 33}},
                     {pin, {-6, 39, 33}}});
  assembly.write(folder / "assembly.step");
  Step_file touching;
  const TDF_Label post = touching.add(rod({0, 0, 0}, gp::DZ(), 10, 20), "post", Quantity_NOC_RED);
  touching.assemble({{touching.add(box({0, 0, 0}, {60, 30, 5}), "plate", blue), {0, 0, 0}},
                     {post, {15, 15, 5}},
                     {post, {45, 15, 2}}});
  touching.write(folder / "touching.step");
  TopoDS_Compound with_sheet;
  const BRep_Builder builder;
  builder.MakeCompound(with_sheet);
  builder.Add(with_sheet, box({0, 0, 0}, {9, 9, 9}));
  builder.Add(with_sheet,
              BRepBuilderAPI_MakeFace(
                  BRepBuilderAPI_MakePolygon({0, 0, 9}, {9, 0, 9}, {0, 0, 20}, true).Wire())
                  .Face());
  Step_file mixed;
  mixed.add(with_sheet, "finned", blue);
  const TDF_Label ghost = mixed.add(box({20, 0, 0}, {29, 9, 9}), "ghost", blue);
  XCAFDoc_DocumentTool::ColorTool(ghost)->SetVisibility(ghost, false);
  mixed.write(folder / "mixed.step");
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
