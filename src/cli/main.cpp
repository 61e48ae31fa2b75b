// SPDX-License-Identifier: GPL-3.0-or-later
#include <fmt/format.h>

#include "api/requests.h"
#include "cli/flags.h"
#include "cli/terminal.h"
#include "system/signals.h"

namespace whittle::cli {
namespace {

enum Exit_code { success = 0, bad_input = 1, wrong_call = 2 };

void print_json(const Json& json) {
  fmt::print("{}\n", json.dump(-1, ' ', false, Json::error_handler_t::replace));
}

int fail(Exit_code code, const std::string& message, bool as_json) {
  fmt::print(stderr, "whittle: error: {}\n", printable(message));
  if (as_json) print_json({{"error", message}});
  return code;
}

void reject_leftovers(const CLI::App& app, const std::vector<Command>& commands) {
  std::vector<std::string> known;
  if (app.get_parent() == nullptr) {
    for (const Command& command : commands) known.push_back(command.app->get_name());
  }
  for (const CLI::Option* option : app.get_options()) {
    for (const std::string& name : option->get_lnames()) known.push_back("--" + name);
  }
  for (const std::string& word : app.remaining()) {
    if (word != "--")
      throw Option_error(unknown_word(
          app.get_parent() == nullptr ? "command" : "argument of " + app.get_name(), word, known));
  }
}

/// Each command's footer ends with its example.
std::string examples_of(const std::vector<Command>& commands) {
  std::string text = "Examples:\n";
  for (const Command& command : commands) {
    const std::string footer = command.app->get_footer();
    text += "  " + footer.substr(footer.rfind("whittle ")) + "\n";
  }
  return text;
}

Result run_naming_memory(const Command& command) {
  try {
    return command.run();
  } catch (const std::bad_alloc&) {
    const CLI::Option* input = command.app->get_option_no_throw("IN");
    throw Input_error(
        fmt::format("{}: there is not enough memory for it; {}",
                    (input != nullptr ? input : command.app->get_option("A"))->as<std::string>(),
                    command.app->get_name() == "simplify"
                        ? "try --effort fast, or --memory SIZE, which works in tiles on disk"
                        : "try `whittle simplify` with --memory SIZE on it first"));
  }
}

int run(int argc, char** argv, bool as_json) {
  CLI::App app("Whittle simplifies triangle meshes.", "whittle");
  app.set_version_flag("--version", WHITTLE_VERSION);
  app.allow_extras()->require_subcommand(0, 1);
  const std::vector<Command> commands{add_simplify(app),     add_defeature(app),   add_lods(app),
                                      add_tileset(app),      add_progressive(app), add_extract(app),
                                      add_fill_texture(app), add_compare(app),     add_info(app),
                                      add_convert(app),      add_segment(app)};
  for (const Command& command : commands) command.app->add_flag("--json", "Print one JSON object");
  app.footer(
      examples_of(commands) +
      "\nA LENGTH is in model units (0.5) or a share of the bounding-box diagonal (0.1%).\n\n" +
      internal::formats_in_words());
  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& request) {
    return app.exit(request);
  }
  reject_leftovers(app, commands);
  const auto chosen = std::find_if(commands.begin(), commands.end(),
                                   [](const Command& command) { return command.app->parsed(); });
  if (chosen == commands.end()) throw Option_error("no command is given; see whittle --help");
  reject_leftovers(*chosen->app, commands);

  Result result = run_naming_memory(*chosen);
  if (result.silent) return success;
  for (const std::string& warning : result.warnings)
    fmt::print(stderr, "whittle: warning: {}\n", printable(warning));
  for (const std::string& error : result.errors) fail(bad_input, error, false);
  if (!result.errors.empty()) result.json["errors"] = result.errors;
  result.json["warnings"] = result.warnings;
  if (as_json) {
    print_json(result.json);
  } else {
    fmt::print("{}", result.text);
  }
  return result.errors.empty() ? success : bad_input;
}

}  // namespace
}  // namespace whittle::cli

// NOLINTNEXTLINE(bugprone-exception-escape): only printing the error can throw
int main(int argc, char** argv) {
  using namespace whittle::cli;
  whittle::internal::handle_signals();
  const bool as_json = std::find(argv, argv + argc, std::string_view("--json")) != argv + argc;
  try {
    return run(argc, argv, as_json);
  } catch (const CLI::ParseError& error) {
    return fail(wrong_call, std::string(error.what()) + "; see --help", as_json);
  } catch (const whittle::Option_error& error) {
    return fail(wrong_call, error.what(), as_json);
  } catch (const std::exception& error) {
    return fail(bad_input, error.what(), as_json);
  }
}
