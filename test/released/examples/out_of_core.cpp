// SPDX-License-Identifier: GPL-3.0-or-later
// Simplifies a file that may be larger than memory.
#include <whittle/out_of_core.h>

#include <iostream>

int main(int argc, char** argv) {
  if (argc != 3) return 2;
  whittle::Simplify_options options;
  options.faces = 1000;
  whittle::Out_of_core_options out_of_core;
  out_of_core.memory = std::uint64_t{256} << 20U;
  const whittle::Report report =
      whittle::simplify_out_of_core(argv[1], argv[2], options, out_of_core);
  std::cout << report.faces_in << " -> " << report.faces_out << " faces\n";
  return report.stop_reason == whittle::Stop_reason::target_reached ? 0 : 1;
}
