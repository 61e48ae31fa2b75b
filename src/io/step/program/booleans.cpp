// SPDX-License-Identifier: GPL-3.0-or-later
#include "io/step/program/booleans.h"

#include <fmt/format.h>

#include <BOPAlgo_Builder.hxx>
#include <BRepAlgoAPI_Fuse.hxx>
#include <BRepGProp.hxx>
#include <GProp_GProps.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <algorithm>
#include <map>
#include <numeric>
#include <stdexcept>

namespace whittle::step {
namespace {

/// Every instance of every solid, in the world's coordinates, each under a name of its own.
std::vector<Solid> placed_solids(const Model& model) {
  std::vector<Solid> placed;
  std::map<std::string, int> uses;
  for (const Body& body : model.bodies) {
    for (const std::size_t node : body.nodes) {
      const TopLoc_Location world(model.nodes[node].world);
      for (const Solid& own : body.solids) {
        Solid& solid = placed.emplace_back(own);
        if (body.solids.size() == 1 || solid.name.empty()) solid.name = model.nodes[node].name;
        if (const int use = ++uses[solid.name]; use > 1) solid.name += fmt::format("_{}", use);
        if (!solid.shape.IsNull()) solid.shape.Move(world);
        for (Face& face : solid.faces) face.shape.Move(world);
      }
    }
  }
  return placed;
}

const Solid* first_inexact(const std::vector<Solid>& solids) {
  const auto found = std::find_if(solids.begin(), solids.end(),
                                  [](const Solid& solid) { return solid.shape.IsNull(); });
  return found == solids.end() ? nullptr : &*found;
}

void replace_bodies(Model& model, std::vector<Solid> solids) {
  model.nodes = {{model.nodes[0].name}};
  model.bodies = {{model.nodes[0].name, std::move(solids), false, {0}}};
}

/// Puts the solids together again from the cells into which a builder has cut them.
class Cell_assembler {
 public:
  Cell_assembler(const std::vector<Solid>& solids, BOPAlgo_Builder& builder)
      : solids_(solids), builder_(builder), cells_of_(solids.size()) {
    for (std::size_t s = 0; s < solids.size(); ++s) {
      for (const Face& face : solids[s].faces) {
        for (const TopoDS_Shape& piece : pieces_of(face.shape))
          sources_[faces_.Add(piece)].try_emplace(s, &face);
      }
    }
    Shape_numbers cells;
    std::map<int, std::vector<std::size_t>> claims;
    for (std::size_t s = 0; s < solids.size(); ++s) {
      for (const TopoDS_Shape& cell : pieces_of(solids[s].shape))
        claims[cells.Add(cell)].push_back(s);
    }
    for (auto& [cell, owners] : claims) {
      std::stable_sort(owners.begin(), owners.end(), [&](std::size_t a, std::size_t b) {
        return volume_of(solids[a].shape) < volume_of(solids[b].shape);
      });
      cells_of_[owners[0]].push_back(cells(cell));
      if (owners.size() > 1) overlaps.push_back({owners[0], owners[1]});
    }
  }

  Solid solid(std::size_t number) const {
    // A face between two of its own cells is inside it.
    std::map<int, std::vector<TopoDS_Face>> sides;
    for (const TopoDS_Shape& cell : cells_of_[number]) {
      for (TopExp_Explorer face(cell, TopAbs_FACE); face.More(); face.Next()) {
        if (face.Current().Orientation() != TopAbs_INTERNAL)
          sides[faces_.FindIndex(face.Current())].push_back(TopoDS::Face(face.Current()));
      }
    }
    Solid result{solids_[number].name, solids_[number].shape};
    for (const auto& [index, own] : sides) {
      if (own.size() != 1) continue;
      const std::map<std::size_t, const Face*>& sources = sources_.at(index);
      const auto source = sources.count(number) > 0 ? sources.find(number) : sources.begin();
      result.faces.emplace_back(*source->second).shape = own[0];
    }
    return result;
  }

  /// The solid that got a cell, and one that lost it.
  std::vector<std::array<std::size_t, 2>> overlaps;

 private:
  Shape_list pieces_of(const TopoDS_Shape& shape) const {
    Shape_list pieces = builder_.Modified(shape);
    if (pieces.IsEmpty()) pieces.Append(shape);
    return pieces;
  }

  const std::vector<Solid>& solids_;
  BOPAlgo_Builder& builder_;
  Shape_numbers faces_;
  /// For each of `faces_`, by solid, the face that it is a piece of.
  std::map<int, std::map<std::size_t, const Face*>> sources_;
  std::vector<std::vector<TopoDS_Shape>> cells_of_;
};

}  // namespace

double volume_of(const TopoDS_Shape& shape) {
  GProp_GProps properties;
  BRepGProp::VolumeProperties(shape, properties);
  return properties.Mass();
}

void keep_only_solids(Model& model) {
  std::vector<Body>& bodies = model.bodies;
  const auto sheets = std::stable_partition(bodies.begin(), bodies.end(),
                                            [](const Body& body) { return !body.is_sheets; });
  if (sheets == bodies.begin() || sheets == bodies.end()) return;
  const std::size_t faces = std::accumulate(
      sheets, bodies.end(), std::size_t{0},
      [](std::size_t sum, const Body& body) { return sum + body.solids[0].faces.size(); });
  model.warnings.push_back(fmt::format(
      "{} faces that bound no solid are left out, such as those of '{}'", faces, sheets->name));
  bodies.erase(sheets, bodies.end());
}

void fuse(Model& model) {
  const std::vector<Solid> solids = placed_solids(model);
  if (const Solid* inexact = first_inexact(solids))
    throw std::runtime_error("'" + inexact->name + "' is no exact solid, so it cannot be fused");
  if (solids.size() == 1) return;
  Shape_list first;
  Shape_list others;
  for (const Solid& solid : solids) (first.IsEmpty() ? first : others).Append(solid.shape);
  BRepAlgoAPI_Fuse fuse;
  fuse.SetArguments(first);
  fuse.SetTools(others);
  fuse.SetNonDestructive(true);
  fuse.Build();
  if (fuse.HasErrors()) throw std::runtime_error("OpenCASCADE could not fuse its solids");
  fuse.SimplifyResult();
  std::vector<Solid> fused;
  int id = 0;
  for (TopExp_Explorer solid(fuse.Shape(), TopAbs_SOLID); solid.More(); solid.Next()) {
    fused.push_back({"", solid.Current()});
    for (TopExp_Explorer face(solid.Current(), TopAbs_FACE); face.More(); face.Next())
      fused.back().faces.push_back({TopoDS::Face(face.Current()), id++});
  }
  model.warnings.push_back(fmt::format("fused {} solids into {}, without their names and colours",
                                       solids.size(), fused.size()));
  replace_bodies(model, std::move(fused));
}

void share_walls(Model& model, double tolerance) {
  const std::vector<Solid> solids = placed_solids(model);
  if (solids.size() < 2 || first_inexact(solids) != nullptr) return;
  BOPAlgo_Builder builder;
  for (const Solid& solid : solids) builder.AddArgument(solid.shape);
  builder.SetNonDestructive(true);
  builder.SetRunParallel(true);
  builder.SetFuzzyValue(tolerance);
  builder.Perform();
  if (builder.HasErrors()) {
    model.warnings.emplace_back("OpenCASCADE could not find where its solids touch");
    return;
  }
  if (!builder.HasModified()) return;
  const Cell_assembler cells(solids, builder);
  std::vector<Solid> sharing;
  for (std::size_t s = 0; s < solids.size(); ++s) {
    if (Solid solid = cells.solid(s); !solid.faces.empty()) sharing.push_back(std::move(solid));
  }
  if (!cells.overlaps.empty())
    model.warnings.push_back(fmt::format(
        "solids overlap in {} places, and the smaller keeps each, as '{}' does against '{}'",
        cells.overlaps.size(), solids[cells.overlaps[0][0]].name,
        solids[cells.overlaps[0][1]].name));
  replace_bodies(model, std::move(sharing));
}

}  // namespace whittle::step
