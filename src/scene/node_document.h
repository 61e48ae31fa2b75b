// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <memory>

namespace whittle::internal {

struct Part;

/// The nodes of the file that a scene came from. They must follow when parts are merged or hidden.
class Node_document {
 public:
  virtual ~Node_document() = default;

  virtual std::shared_ptr<Node_document> copy() const = 0;
  /// Adds a mesh for a part that was appended to the scene, and a node that draws it: with the skin
  /// of the part's one carrier, or below its mover, or else at the top.
  virtual void add_drawn_mesh(const Part& part) = 0;
  /// The node stays, for its children and for whatever refers to it.
  virtual void stop_drawing(std::size_t node) = 0;
};

}  // namespace whittle::internal
