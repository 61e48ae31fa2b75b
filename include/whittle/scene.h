// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "whittle/error.h"
#include "whittle/indexed_mesh.h"
#include "whittle/options.h"

namespace whittle {
/// \addtogroup files
/// @{

class Scene;

namespace internal {
struct Scene_data;
Scene scene_of(Scene_data data);
Scene_data& data_of(Scene& scene);
const Scene_data& data_of(const Scene& scene);
}  // namespace internal

/// All that a file holds: meshes, materials, images, and whatever else its format has.
class Scene {
 public:
  /// \throws Input_error if an index is out of range, a number is not finite or a size is wrong.
  explicit Scene(Indexed_mesh mesh);
  Scene(const Scene& other);
  Scene(Scene&& other) noexcept;
  Scene& operator=(Scene other) noexcept;
  ~Scene();

  /// Every mesh that is drawn, joined into one, in world space.
  Indexed_mesh mesh() const;
  /// The faces that are drawn.
  std::size_t faces() const;
  /// What was odd about the file, such as a missing texture.
  const std::vector<std::string>& warnings() const;

  /// Sets `Attribute::weight` wherever an attribute has this name.
  /// \throws Option_error if none has.
  void set_attribute_weight(const std::string& name, double weight);

 private:
  friend Scene internal::scene_of(internal::Scene_data data);
  friend internal::Scene_data& internal::data_of(Scene& scene);
  friend const internal::Scene_data& internal::data_of(const Scene& scene);
  explicit Scene(internal::Scene_data data);

  std::unique_ptr<internal::Scene_data> data_;
};

/// Whether the extension names a format that can be read. All but STEP can be written too.
bool is_mesh_file(const std::filesystem::path& path);

/// Whether the format is made for shading. In the others, normals would only split vertices.
bool is_shaded_format(const std::filesystem::path& path);

/// Reads a file in the format that its extension names, or all mesh files in and below a folder as
/// one mesh. \throws Input_error if it cannot be read or holds no faces.
Scene read_scene(const std::filesystem::path& path);

struct Read_options {
  /// How far the triangles of a STEP file may lie from its exact faces.
  Length tessellation = Length::percent(0.02);
  /// Pose a glTF scene as at this many seconds of an animation, for measuring it.
  std::optional<double> time = std::nullopt;
  std::size_t animation = 0;
  /// Unite the solids of a STEP file into one part, as a volume mesher needs where they touch.
  bool fuse = false;
  /// The tessellation is no coarser than any of these either.
  std::vector<Length> tessellation_limits = {};
  /// Read STEP for a volume mesher: solids that touch get the same triangles there, and loose
  /// sheets beside them are left out.
  bool share_walls = false;
};

/// For a file that is to be simplified so: STEP is tessellated to a fifth of any error, and its
/// solids share their walls if it is to be remeshed.
Read_options read_options_for(const Simplify_options& options);

/// Reads a file likewise. STEP needs the program `whittle-step`, on the PATH or beside the program
/// or shared library that Whittle is linked into.
Scene read_scene(const std::filesystem::path& path, const Read_options& options);

/// What a user knows of a file that does not say so itself.
struct Declared_frame {
  std::optional<double> meters_per_unit;
  bool z_up = false;
};

/// No coordinate changes, but glTF, which is in metres with y up, is then written scaled and
/// turned. A unit that the file names stays, with a warning. So does z, once it is up.
/// \throws Option_error if the unit is not above zero, or z is to be up in glTF.
void declare_frame(Scene& scene, const Declared_frame& frame);

/// How glTF stores geometry. Compression quantises. Positions that a guarantee rests on stay exact,
/// unless `round_for_output` has let the guarantee count their rounding.
enum class Compression {
  none,
  meshopt,  ///< `EXT_meshopt_compression`.
  draco,    ///< `KHR_draco_mesh_compression`.
  as_input  ///< Compressed or quantised as the scene's own file was. Any format takes this.
};

enum class Texture_format { png, jpeg, webp };

struct Write_options {
  /// Write PLY and STL as text.
  bool ascii = false;
  /// Put the images of a GLB inside it, rather than beside it, where several files can share them.
  bool embed_images = true;
  Compression compression = Compression::none;
  /// Images in another format are encoded anew. One that this cannot hold stays, with a warning.
  std::optional<Texture_format> texture_format = std::nullopt;
  /// The unit and the up axis to convert to. Unset, the coordinates stay, except where the formats
  /// of both the scene and the file say what theirs are, and in an STL from 3MF or STEP, which is
  /// in millimetres.
  std::optional<double> meters_per_unit = std::nullopt;
  std::optional<bool> z_up = std::nullopt;
};

/// Writes a file in the format that its extension names, with materials and images beside it.
/// Either all files appear or none does. Returns a warning for each thing that the format cannot
/// hold.
///
/// \throws Output_error if a file cannot be written.
/// \throws Option_error if the extension is unknown, or the format has no such option.
std::vector<std::string> write_scene(const Scene& scene, const std::filesystem::path& path,
                                     const Write_options& options = {});

/// Throws as `write_scene` would for a wrong format or a missing folder, before any work is done.
void check_output(const std::filesystem::path& path, const Write_options& options = {});

/// Rounds the positions as `write_scene` would, so that what later calls promise holds for the
/// file as it is written. A certified error includes this rounding. For binary STL, which has no
/// nodes, the scene becomes the one mesh that it draws. For compressed glTF, it is the results of
/// later calls that are rounded.
void round_for_output(Scene& scene, const std::filesystem::path& path,
                      const Write_options& options = {});

/// Closes cracks as `Simplify_options::weld` describes, and returns a sentence if it found any.
std::vector<std::string> weld(Scene& scene, std::optional<Length> tolerance = std::nullopt);

/// Removes the connected pieces whose bounding box has a diagonal under `size`, and returns how
/// many. The largest piece of the scene stays.
std::size_t drop_small_parts(Scene& scene, Length size);

/// Replaces the normals by smooth ones, with a crease wherever faces meet at more than this angle.
void compute_normals(Scene& scene, double crease_degrees);

/// @}
}  // namespace whittle
