// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <NCollection_IndexedDataMap.hxx>
#include <NCollection_IndexedMap.hxx>
#include <NCollection_List.hxx>
#include <NCollection_Sequence.hxx>
#include <TDF_Label.hxx>
#include <TopTools_ShapeMapHasher.hxx>
#include <TopoDS_Shape.hxx>
#include <XCAFPrs_Style.hxx>

// OpenCASCADE 8 has dropped its own names for these.
namespace whittle::step {

using Shape_list = NCollection_List<TopoDS_Shape>;
using Shape_numbers = NCollection_IndexedMap<TopoDS_Shape, TopTools_ShapeMapHasher>;
using Shape_styles =
    NCollection_IndexedDataMap<TopoDS_Shape, XCAFPrs_Style, TopTools_ShapeMapHasher>;
using Label_sequence = NCollection_Sequence<TDF_Label>;

}  // namespace whittle::step
