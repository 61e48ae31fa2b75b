// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "cli/command.h"
#include "whittle/report.h"

namespace whittle::cli {

/// Adds a report's certified error and what it covers, if it has one.
void describe_certificate(const Report& report, Json& json, std::string& text);

}  // namespace whittle::cli
