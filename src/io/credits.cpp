// SPDX-License-Identifier: GPL-3.0-or-later
#include "io/credits.h"

#include "io/input_file.h"
#include "io/writer_support.h"

namespace whittle::internal {

std::vector<std::string> credit_comments(const Scene_data& scene) {
  std::vector<std::string> comments;
  for (const Credit_names& names : credit_names) {
    if (const auto found = scene.credits.find(names.credit); found != scene.credits.end())
      comments.push_back(one_line(fmt::format("{}: {}", names.in_3mf, found->second)));
  }
  return comments;
}

bool take_credit(std::string_view comment, Scene_data& scene) {
  for (const Credit_names& names : credit_names) {
    const std::string start = fmt::format("{}: ", names.in_3mf);
    if (comment.substr(0, start.size()) == start)
      return scene.credits.try_emplace(names.credit, comment.substr(start.size())).second;
  }
  return false;
}

std::vector<std::string> comments_worth_keeping(const Scene_data& scene) {
  std::vector<std::string> kept;
  for (const std::string& comment : scene.comments) {
    const std::string text = lower_case(comment);
    if (text.find("generated") == std::string::npos && text.find("created") == std::string::npos)
      kept.push_back(one_line(comment.substr(comment.find(' ') + 1)));
  }
  return kept;
}

}  // namespace whittle::internal
