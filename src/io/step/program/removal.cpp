// SPDX-License-Identifier: GPL-3.0-or-later
#include "io/step/program/removal.h"

#include <BRepAlgoAPI_Defeaturing.hxx>
#include <BRepCheck_Analyzer.hxx>
#include <BRepGProp.hxx>
#include <GProp_GProps.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <algorithm>
#include <chrono>
#include <cmath>
#include <map>
#include <set>

#include "io/step/program/booleans.h"
#include "system/trial_process.h"

namespace whittle::step {
namespace {

/// On real parts, an attempt that takes longer hardly ever succeeds.
constexpr double seconds_for_an_attempt = 1.5;
constexpr std::chrono::seconds time_for_all(10);

using Features = std::vector<const Unwanted_feature*>;

std::set<int> ids_of(const Features& features) {
  std::set<int> ids;
  for (const Unwanted_feature* feature : features)
    ids.insert(feature->faces.begin(), feature->faces.end());
  return ids;
}

bool remove_from(Solid& solid, const Features& features) {
  const std::set<int> ids = ids_of(features);
  BRepAlgoAPI_Defeaturing remover;
  remover.SetShape(solid.shape);
  GProp_GProps removed;
  for (const Face& face : solid.faces) {
    if (ids.count(face.id) == 0) continue;
    remover.AddFaceToRemove(face.shape);
    GProp_GProps own;
    BRepGProp::SurfaceProperties(face.shape, own);
    removed.Add(own);
  }
  remover.Build();
  if (!remover.IsDone() || remover.HasWarnings()) return false;
  Shape_numbers solids;
  TopExp::MapShapes(remover.Shape(), TopAbs_SOLID, solids);
  double size = 0;
  for (const Unwanted_feature* feature : features) size = std::max(size, feature->size);
  // It reports success also where it has filled a whole pocket, or cut off a limb.
  if (solids.Extent() != 1 ||
      std::abs(volume_of(solids(1)) - volume_of(solid.shape)) > size * removed.Mass() ||
      !BRepCheck_Analyzer(solids(1)).IsValid())
    return false;

  Shape_numbers shapes;
  TopExp::MapShapes(solids(1), TopAbs_FACE, shapes);
  std::vector<Face> faces(shapes.Extent());
  for (const Face& old : solid.faces) {
    Shape_list heirs = remover.Modified(old.shape);
    heirs.Append(old.shape);
    for (const TopoDS_Shape& heir : heirs) {
      const int index = shapes.FindIndex(heir);
      if (index == 0) continue;
      Face& face = faces[index - 1];
      // Faces that have become one must have been alike.
      if (ids.count(old.id) > 0 ||
          (!face.shape.IsNull() && (face.name != old.name || face.color != old.color)))
        return false;
      if (face.shape.IsNull()) (face = old).shape = TopoDS::Face(shapes(index));
    }
  }
  solid = {solid.name, solids(1), faces};
  return std::none_of(faces.begin(), faces.end(), [](const Face& f) { return f.shape.IsNull(); });
}

class Solid_remover {
 public:
  Solid_remover(Solid& solid, const std::vector<Unwanted_feature>& features,
                std::chrono::steady_clock::time_point deadline)
      : solid_(solid), features_(features), deadline_(deadline) {}

  /// A feature is tried alone, then with those that it touches, and then with their whole net.
  void run() {
    for (const int reach : {0, 1, 100}) {
      for (const Unwanted_feature& feature : features_) {
        if (feature.is_obstacle || vertices_of(ids_of({&feature})).IsEmpty()) continue;
        const Features together = with_neighbours(feature, reach);
        if (std::chrono::steady_clock::now() < deadline_ && tried_.insert(together).second)
          internal::try_within(seconds_for_an_attempt,
                               [&] { return remove_from(solid_, together); });
      }
    }
  }

 private:
  Shape_numbers vertices_of(const std::set<int>& ids) const {
    Shape_numbers vertices;
    for (const Face& face : solid_.faces) {
      if (ids.count(face.id) > 0) TopExp::MapShapes(face.shape, TopAbs_VERTEX, vertices);
    }
    return vertices;
  }

  /// In the order of the list.
  Features with_neighbours(const Unwanted_feature& feature, int reach) const {
    Features found{&feature};
    for (std::size_t before = 0; reach-- > 0 && found.size() > before;) {
      before = found.size();
      const Shape_numbers vertices = vertices_of(ids_of(found));
      std::set<int> touched;
      for (const Face& face : solid_.faces) {
        for (TopExp_Explorer vertex(face.shape, TopAbs_VERTEX); vertex.More(); vertex.Next()) {
          if (vertices.Contains(vertex.Current())) touched.insert(face.id);
        }
      }
      found.clear();
      for (const Unwanted_feature& other : features_) {
        if (std::any_of(other.faces.begin(), other.faces.end(),
                        [&](int id) { return touched.count(id) > 0; }))
          found.push_back(&other);
      }
    }
    return found;
  }

  Solid& solid_;
  const std::vector<Unwanted_feature>& features_;
  std::chrono::steady_clock::time_point deadline_;
  std::set<Features> tried_;
};

}  // namespace

bool remove_features(Model& model, const std::vector<Unwanted_feature>& features) {
  const auto deadline = std::chrono::steady_clock::now() + time_for_all;
  for (Body& body : model.bodies) {
    for (Solid& solid : body.solids) {
      if (!solid.shape.IsNull()) Solid_remover(solid, features, deadline).run();
    }
  }
  return std::chrono::steady_clock::now() >= deadline;
}

}  // namespace whittle::step
