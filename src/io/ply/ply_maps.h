// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "io/output_files.h"
#include "whittle/maps.h"

namespace whittle::internal {

void write_ply_maps(const Indexed_mesh& input, const Indexed_mesh& result, const Surface_maps& maps,
                    Output_file& file);

}  // namespace whittle::internal
