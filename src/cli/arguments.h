// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "cli/command.h"
#include "whittle/output_batch.h"

namespace whittle::cli {

/// Headings of the help, which keep all but the common flags out of its first list.
constexpr const char* files_group = "Files";
constexpr const char* textures_group = "Textures";

/// Parses "0.5" or "0.1%". Throws `Option_error`, naming `flag`.
Length parse_length(const std::string& text, const std::string& flag);
double parse_real(const std::string& text, const std::string& flag);
/// 0.25 or 25%.
double parse_share(const std::string& text, const std::string& flag);

CLI::Option* add_length(CLI::App& app, const std::string& flag, std::optional<Length>& value,
                        const std::string& help);

/// A whole number of at least 1. CLI11 by itself would wrap a negative one around.
std::size_t parse_count(const std::string& text, const std::string& flag);

/// A flag that takes a list with commas, each item of which goes to `take`.
CLI::Option* add_list(CLI::App& app, const std::string& flag,
                      const std::function<void(const std::string&)>& take, const std::string& help);

template <class Count>
CLI::Option* add_count(CLI::App& app, const std::string& flag, Count& value,
                       const std::string& help) {
  const auto store = [&value, flag](const std::string& text) { value = parse_count(text, flag); };
  return app.add_option_function<std::string>(flag, store, help)->type_name("N");
}

template <class Real>
CLI::Option* add_real(CLI::App& app, const std::string& flag, Real& value,
                      const std::string& help) {
  return app
      .add_option_function<std::string>(
          flag, [&value, flag](const std::string& text) { value = parse_real(text, flag); }, help)
      ->type_name("X");
}

/// The message for a word that is none of `known`, with the nearest if one is near.
std::string unknown_word(const std::string& what, const std::string& word,
                         const std::vector<std::string>& known);

template <class Enum>
using Choices = std::vector<std::pair<std::string, Enum>>;

template <class Enum>
Enum parse_choice(const std::string& word, const std::string& flag, const Choices<Enum>& choices) {
  std::vector<std::string> known;
  for (const auto& [name, choice] : choices) {
    if (name == word) return choice;
    known.push_back(name);
  }
  throw Option_error(unknown_word("value of " + flag, word, known) + " It takes " +
                     CLI::detail::join(known, ", ") + ".");
}

template <class Enum>
CLI::Option* add_choice(CLI::App& app, const std::string& flag, Enum& value,
                        const Choices<Enum>& choices, const std::string& help) {
  const auto store = [&value, flag, choices](const std::string& word) {
    value = parse_choice(word, flag, choices);
  };
  return app.add_option_function<std::string>(flag, store, help)
      ->type_name(CLI::detail::join(
          choices, [](const auto& choice) { return choice.first; }, "|"));
}

/// The direction from which `--picture`, which must be there, looks.
void add_view(CLI::App& app, std::optional<Position>& direction);
void add_weld(CLI::App& app, std::optional<Length>& tolerance);

/// `--unit` and `--up`.
void add_frame(CLI::App& app, Declared_frame& frame);
/// Those, `--compress` and `--texture-format`.
void add_file_forms(CLI::App& app, Declared_frame& frame, Write_options& write);

/// Runs `job`, and puts the file's name before the message of an `Input_error`.
template <class Job>
auto naming_input(const std::string& name, const Job& job) {
  try {
    return job();
  } catch (const Input_error& error) {
    throw Input_error(name + ": " + error.what());
  }
}

/// The arguments and steps of a command that reads a file, changes it and writes it.
struct File_job {
  std::string input;
  std::string output;
  Write_options write;
  /// Whether the change makes promises about the coordinates as they are written.
  bool rounds_first = false;
  /// Whether to report how far the surface has moved, and on how many threads.
  bool measures = false;
  std::optional<unsigned> threads = std::nullopt;
  Read_options read = {};
  /// These take the place of those in `read`.
  std::optional<Length> tessellation = std::nullopt;
  bool fuses = false;
  std::optional<Position> view = std::nullopt;

  void add_arguments(CLI::App& app);
  Declared_frame frame = {};
  Scene read_input() const {
    Read_options own = read;
    own.tessellation = tessellation.value_or(read.tessellation);
    own.fuse = fuses;
    return read_scene(input, own);
  }
  /// Replace the reading of the input as a scene, and the writing of the scene.
  std::function<Scene()> reads = nullptr;
  std::function<void(Output_batch&)> writes = nullptr;
  /// Adds further files, given the changed scene.
  std::function<void(Output_batch&, const Scene&)> also_writes = nullptr;

  /// `change` may add to the result, which gets the report's fields.
  Result run(const std::function<Report(Scene&, Result&)>& change) const;
};

}  // namespace whittle::cli
