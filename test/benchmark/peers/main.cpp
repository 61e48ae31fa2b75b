// SPDX-License-Identifier: GPL-3.0-or-later
// peers: lists the peers, each with its library after a tab.
// peers NAME IN.ply|.obj FACES OUT.off [ATTRIBUTE_WEIGHT]: runs one, and prints its seconds.
#include <algorithm>
#include <filesystem>
#include <iostream>
#include <stdexcept>

#include "peers.h"

namespace {

void run(const std::vector<std::string>& arguments) {
  std::vector<peers::Peer> all = peers::cgal_peers();
  for (const peers::Peer& peer : peers::meshopt_peers()) all.push_back(peer);
  if (arguments.empty()) {
    for (const peers::Peer& peer : all) std::cout << peer.name << '\t' << peer.library << '\n';
    return;
  }
  const auto peer = std::find_if(all.begin(), all.end(),
                                 [&](const peers::Peer& p) { return p.name == arguments[0]; });
  if (peer == all.end() || arguments.size() < 4 || arguments.size() > 5)
    throw std::invalid_argument("usage: peers [NAME IN.ply|.obj FACES OUT.off [ATTRIBUTE_WEIGHT]]");
  const peers::Target target{std::stoul(arguments[2]),
                             arguments.size() == 5 ? std::stof(arguments[4]) : 0};
  peers::Mesh mesh = std::filesystem::path(arguments[1]).extension() == ".obj"
                         ? peers::read_textured_obj(arguments[1])
                         : peers::read_ply(arguments[1], target.attribute_weight > 0);
  std::cout << peer->simplify(mesh, target) << '\n';
  peers::write_off(mesh, arguments[3]);
}

}  // namespace

int main(int argc, char** argv) try {
  run({argv + 1, argv + argc});
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
