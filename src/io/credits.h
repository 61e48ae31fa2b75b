// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <array>
#include <string_view>

#include "scene/scene_data.h"

namespace whittle::internal {

struct Credit_names {
  Credit credit;
  /// In the metadata of 3MF, and before a colon in the comments of OBJ and PLY.
  const char* in_3mf;
  /// The JSON pointer in glTF. Those into `extras` are as Sketchfab writes them.
  const char* in_gltf;
};

constexpr std::array credit_names{
    Credit_names{Credit::title, "Title", "/asset/extras/title"},
    Credit_names{Credit::author, "Designer", "/asset/extras/author"},
    Credit_names{Credit::copyright, "Copyright", "/asset/copyright"},
    Credit_names{Credit::license, "LicenseTerms", "/asset/extras/license"}};

/// Each credit as the text of one comment.
std::vector<std::string> credit_comments(const Scene_data& scene);

/// Gives the scene the credit that the text of a comment is. False if it is none.
bool take_credit(std::string_view comment, Scene_data& scene);

/// The comments of a PLY without their keyword, but for those that only name its program.
std::vector<std::string> comments_worth_keeping(const Scene_data& scene);

}  // namespace whittle::internal
