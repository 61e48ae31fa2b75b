// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "cli/command.h"
#include "options/option.h"

namespace whittle::cli {

/// Gives a command the flags that the table of options has for `job`. Parsing fills in `request`,
/// which must outlive that. Its values until then are the defaults that the help shows.
void add_flags(CLI::App& app, internal::Job job, internal::Request& request);

/// The message for a word that is none of `known`, with the nearest if one is near.
std::string unknown_word(const std::string& what, const std::string& word,
                         const std::vector<std::string>& known);

}  // namespace whittle::cli
