// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <CLI/CLI.hpp>
#include <chrono>
#include <functional>
#include <map>
#include <nlohmann/json.hpp>
#include <string>
#include <utility>

#include "whittle/report.h"
#include "whittle/scene.h"

namespace whittle::cli {

using Json = nlohmann::ordered_json;

/// What a command has to say, for a script and for a person.
struct Result {
  Json json = Json::object();
  std::string text;
  std::vector<std::string> warnings;
  /// Inputs that were bad, where the command went on past them.
  std::vector<std::string> errors;
  /// Another process reports for this one.
  bool silent = false;

  void warn(const std::vector<std::string>& sentences) {
    for (const std::string& sentence : sentences) {
      if (std::find(warnings.begin(), warnings.end(), sentence) == warnings.end())
        warnings.push_back(sentence);
    }
  }
};

class Lap_timer {
 public:
  /// The seconds since the last lap.
  double lap() {
    const auto start = std::exchange(last_, std::chrono::steady_clock::now());
    return std::chrono::duration<double>(last_ - start).count();
  }

 private:
  std::chrono::steady_clock::time_point last_ = std::chrono::steady_clock::now();
};

/// A subcommand: its arguments are declared on `app`, and `run` is called once they are parsed.
struct Command {
  CLI::App* app;
  std::function<Result()> run;
};

Command add_simplify(CLI::App& app);
Command add_convert(CLI::App& app);
Command add_segment(CLI::App& app);
Command add_defeature(CLI::App& app);
Command add_lods(CLI::App& app);
Command add_tileset(CLI::App& app);
Command add_fill_texture(CLI::App& app);
Command add_progressive(CLI::App& app);
Command add_extract(CLI::App& app);
Command add_info(CLI::App& app);
Command add_compare(CLI::App& app);

}  // namespace whittle::cli
