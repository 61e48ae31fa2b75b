// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "api/requests.h"
#include "cli/flags.h"
#include "whittle/output_batch.h"

namespace whittle::cli {

Json to_json(const Solid_check& check);

/// Runs `job`, and puts the file's name before the message of an `Input_error`.
template <class Job>
auto naming_input(const std::string& name, const Job& job) {
  try {
    return job();
  } catch (const Input_error& error) {
    throw Input_error(name + ": " + error.what());
  }
}

/// Each with its name, faces and seconds.
Json stages_as_json(const std::vector<Stage_report>& stages);
/// For `--explain`: the plan, and then what each stage did.
std::string plan_as_text(const Report& report);
/// Adds what the report of a simplification has beyond its counts.
void describe_reduction(const Report& report, const internal::Request& request, Result& result);

/// The arguments and steps of a command that reads a file, changes it and writes it.
struct File_job {
  std::string input;
  std::string output;
  internal::Request request;
  /// Whether the change makes promises about the coordinates as they are written.
  bool rounds_first = false;
  /// Whether to report how far the surface has moved.
  bool measures = false;
  /// Replace the reading of the input as a scene, and the writing of the scene.
  std::function<Scene()> reads = nullptr;
  std::function<void(Output_batch&)> writes = nullptr;
  /// Adds further files, given the changed scene.
  std::function<void(Output_batch&, const Scene&)> also_writes = nullptr;

  /// A job whose IN, OUT and flags `app` fills in.
  static std::shared_ptr<File_job> of(CLI::App& app, internal::Job job);

  Scene read_input() const { return read_scene(input, read_options_of(request, output)); }
  /// `change` may add to the result, which gets the report's fields.
  Result run(const std::function<Report(Scene&, Result&)>& change) const;
};

}  // namespace whittle::cli
