// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace whittle::internal {

std::string host_name();

enum class Process_id : int {};
Process_id own_process();
/// \pre It is of this machine.
bool has_ended(Process_id process);

/// The program or shared library, such as a Python module, that holds this code.
std::filesystem::path own_file();

/// Runs the program that the first word names, and returns what it prints. Nothing if it cannot be
/// started.
std::optional<std::string> output_of(std::vector<std::string> words);

}  // namespace whittle::internal
