// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "io/3mf/package.h"

namespace whittle::internal {

/// What PrusaSlicer, Bambu Studio and OrcaSlicer say of the objects of the root model. The first
/// keeps an object's volumes as ranges of its triangles, and the others as its components.
class Slicer_settings {
 public:
  struct Volume {
    std::string name;
    /// As `Part::slicer_role`.
    std::string role;
    /// Its triangles, if it is a range of them.
    std::size_t begin = 0;
    std::size_t end = 0;
  };

  static bool are_in(const Package& package);

  explicit Slicer_settings(const Package& package);

  /// Empty if it has none.
  std::string name_of(Index object) const;
  std::vector<Volume> ranges_of(Index object) const;
  std::optional<Volume> component_of(Index object, Index component) const;

  /// Takes the new number of triangles of each of the object's volumes. Ranges that are not as many
  /// are dropped.
  void set_ranges(Index object, const std::vector<std::size_t>& counts);
  /// Takes the new number of triangles of each component.
  void set_counts(Index object, const std::map<Index, std::size_t>& counts);
  void store(Package& package) const;

 private:
  pugi::xml_node settings_of(Index object) const;

  std::string path_;
  pugi::xml_document document_;
  std::map<Index, pugi::xml_node> objects_;
  std::map<std::pair<Index, Index>, pugi::xml_node> components_;
};

}  // namespace whittle::internal
