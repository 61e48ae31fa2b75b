// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "io/step/program/model.h"

namespace whittle::step {

double volume_of(const TopoDS_Shape& shape);

/// Leaves out the loose sheets, if there is any solid.
void keep_only_solids(Model& model);

/// Makes the model the union of its solids. Faces that continue each other become one.
void fuse(Model& model);

/// If solids touch, makes them one body in which they have those pieces of their faces in common.
/// What two of them overlap in goes to the smaller. A gap under `tolerance` counts as none.
void share_walls(Model& model, double tolerance);

}  // namespace whittle::step
