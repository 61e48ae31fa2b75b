// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <functional>

#include "io/formats.h"
#include "io/random_access_file.h"
#include "tiles/face_source.h"

namespace whittle::internal {

/// Any model, copied into a scratch folder as one soup in world space.
class Staged_input final : public Face_source {
 public:
  /// Copies a file or a folder of blocks, unless the scratch folder has that copy already. One that
  /// is out of date goes, with all else in the folder. It shows its progress by checkpoints.
  static void stage(const std::filesystem::path& input, const Read_options& options,
                    const std::filesystem::path& folder);
  static void stage(const Scene_data& scene, const std::filesystem::path& folder);

  explicit Staged_input(const std::filesystem::path& folder);

  /// From now on, gives only these of its attributes, and each face the stand-in of its group.
  void narrow(std::vector<Attribute> attributes, std::vector<Index> stand_ins);

  std::uint64_t faces() const override { return pieces_.back().first_face; }
  double vertices_a_face() const override { return vertices_a_face_; }
  const Soup_layout& layout() const override { return layout_; }
  const Scene_data& model() const override { return model_; }
  std::vector<double> texture_areas() const override { return texture_areas_; }
  Soup read(std::uint64_t first, std::size_t count) const override;

 private:
  class Writer;
  /// Faces of one layout. They are written before it is known what attributes the others have.
  struct Piece {
    std::uint64_t first_face;
    std::uint64_t offset;
  };

  void convert(const Soup& soup, const Soup_layout& from, Soup& to) const;

  Random_access_file file_;
  Scene_data model_;
  Soup_layout layout_;
  /// The last only marks the end.
  std::vector<Piece> pieces_;
  std::vector<Soup_layout> piece_layouts_;
  double vertices_a_face_ = 0.5;
  std::vector<double> texture_areas_;
  std::vector<Index> stand_ins_;
};

}  // namespace whittle::internal
