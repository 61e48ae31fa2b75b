// SPDX-License-Identifier: GPL-3.0-or-later
// make_survey CHARTS TEXELS OUT: a survey of CHARTS by CHARTS charts of 128 faces, with TEXELS
// along a quad.
#include <iostream>

#include "support/survey.h"

int main(int argc, char** argv) try {
  if (argc != 4) return 2;
  const auto number = [&](int i) { return static_cast<whittle::Index>(std::stoul(argv[i])); };
  whittle::write_scene(whittle::test::survey({number(1), number(2), 4096}), argv[3]);
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
