// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "geometry/transform.h"
#include "image/image_file.h"
#include "mesh/skin_motions.h"
#include "scene/pose.h"
#include "whittle/internal/wedge_mesh.h"

namespace whittle::internal {

enum class Texture_role { base_color, normal, metallic_roughness, occlusion, emissive, other };

struct Texture {
  Texture_role role = Texture_role::base_color;
  Index image = 0;
  /// Which of the mesh's texture coordinates it uses.
  std::size_t set = 0;
  std::array<Wrap, 2> wrap{Wrap::repeat, Wrap::repeat};
  /// Applied to (u, v, 0) before the look-up.
  Transform mapping = {};
  /// The MTL statement up to the file name, such as "map_Bump -bm 2".
  std::string statement = {};
  /// The JSON pointer to it within a glTF material.
  std::string pointer = {};
  /// Of a normal map: what its x and y are multiplied by.
  double scale = 1;
  /// Whether a look-up takes the nearest texel, as for a palette or pixel art.
  bool is_nearest = false;
};

struct Material {
  std::string name;
  /// Linear, as is `emissive`.
  std::array<double, 4> base_color{1, 1, 1, 1};
  std::vector<Texture> textures = {};
  /// The lines of an MTL file other than the textures, as they stood.
  std::vector<std::string> statements = {};
  /// The material of the glTF document that it came from.
  std::optional<std::size_t> gltf_index = std::nullopt;
  /// glTF's `alphaMode` is BLEND.
  bool blends = false;

  /// It is masked by its alpha, or transmits light.
  bool has_see_through = false;
  double metallic = 0;
  double roughness = 1;
  Vec3 emissive{};
  /// All of its glTF settings that a texture cannot take over, as text.
  std::string traits = {};
  bool is_unlit = false;

  /// Whether what lies behind shows through, so that the order of its faces matters.
  bool is_blended() const;

  const Texture* texture(Texture_role role) const {
    const auto found = std::find_if(textures.begin(), textures.end(),
                                    [role](const Texture& t) { return t.role == role; });
    return found == textures.end() ? nullptr : &*found;
  }
};

/// What the faces with one value of `Indexed_mesh::face_groups` have in common.
struct Face_group {
  std::string object = {};
  std::string name = {};
  std::optional<Index> material = std::nullopt;
  /// The attributes that these faces lack; the mesh holds filler there.
  std::vector<std::string> absent = {};
  /// OBJ's smoothing group, for faces without normals; zero for none.
  std::uint32_t smoothing = 0;
  /// The group whose faces these were, before a bake put them on a further page.
  std::optional<Index> split_from = std::nullopt;

  bool has(const Attribute& attribute) const {
    return std::find(absent.begin(), absent.end(), attribute.name) == absent.end();
  }
  void mark_present(const std::string& attribute) {
    absent.erase(std::remove(absent.begin(), absent.end(), attribute), absent.end());
  }
};

/// What holds one placement of a mesh in a glTF file.
struct Carrier {
  /// Unset for one of many instances of a node.
  std::optional<std::size_t> node;
  /// The nearest node at or above it that is animated, and where that is at rest.
  std::optional<std::size_t> mover;
  Transform mover_placement;
  std::optional<std::size_t> skin;
};

/// The steps that a part's numbers are multiples of. Each is a power of two, unless it is the
/// part's own `position_step`, and is unset if they lie on no grid.
struct Part_grids {
  std::optional<double> positions;
  /// Only for a certified part, whose texture coordinates are yet to be rounded.
  std::optional<double> texcoords = std::nullopt;
};

/// Whether the file that a scene is bound for rounds positions to grids.
enum class Output_grids { none, integers_of_input, any };

/// One mesh, and where it is drawn.
struct Part {
  Indexed_mesh mesh;
  std::vector<Face_group> groups = {Face_group{}};
  /// Empty for a mesh that no node draws.
  std::vector<Transform> placements = {Transform{}};
  /// The part that this is a coarser level of. Such parts come after all others.
  std::optional<std::size_t> level_of = std::nullopt;
  /// For each placement, or for none. Null where it is drawn as it is stored.
  std::vector<std::shared_ptr<const Pose>> poses = {};
  /// Whether an animation, a skin or a morph target can move it.
  bool moves = false;
  /// Its positions and faces before rounding for an output moved them, if that did.
  std::shared_ptr<const Indexed_mesh> unrounded = nullptr;
  /// From STEP or 3MF. Those of glTF stay in its document.
  std::string name = {};
  /// For each placement, the one of `Scene_data::nodes` that draws it; or for none.
  std::vector<Index> nodes = {};

  /// For each placement, or for none.
  std::vector<Carrier> carriers = {};

  /// How its skin may move: for each of some poses, each joint's motion from the default pose.
  std::shared_ptr<const Skin_motions> motions = nullptr;
  /// Whether a method has made its faces, so that their order means nothing to anyone.
  bool is_reduced = false;
  /// Whether a guarantee rests on its exact positions, so that no compression may round them.
  bool is_exact = false;
  bool is_baked = false;
  /// Of the finest grid that its file had its positions on, and whether that was by an integer type
  /// rather than by Draco.
  std::optional<double> position_step = std::nullopt;
  bool has_integer_positions = false;
  /// One for each of `motions`.
  std::vector<std::string> pose_names = {};
  /// The most that it comes to be stretched, if an animation scales it up; else zero.
  double animated_scale = 0;
  /// Whether a certified error holds its attributes and poses, so that no compression may round
  /// those by its own choice.
  bool is_certified = false;
  /// Set once its positions are as a compressed file is to have them.
  std::optional<Part_grids> grids = std::nullopt;
  /// Whether it has GPU instances, variants of its materials, a slicer's settings or a place in
  /// several scenes, which a fused mesh would lose.
  bool stays_apart = false;
  /// What a slicer calls it, if it only cuts or changes what is printed; else empty.
  std::string slicer_role = {};
  /// If only other scenes of a glTF than its default one draw it: the first of those, and where.
  std::optional<std::size_t> other_scene = std::nullopt;
  std::vector<Transform> other_placements = {};

  Carrier carrier(std::size_t placement) const {
    return carriers.empty() ? Carrier{} : carriers[placement];
  }
  const Pose* pose(std::size_t placement) const {
    return poses.empty() ? nullptr : poses[placement].get();
  }
  bool is_posed() const {
    return std::any_of(poses.begin(), poses.end(),
                       [](const auto& pose) { return pose != nullptr; });
  }
  /// From each vertex to the world.
  Vertex_maps drawn(std::size_t placement) const {
    return {mesh.attributes, pose(placement), placements[placement]};
  }
  /// Around the faces, for each placement.
  std::vector<Box> drawn_boxes() const;

  Index group_index(std::size_t face) const {
    return mesh.face_groups.empty() ? 0 : mesh.face_groups[face];
  }
  const Face_group& group_of(std::size_t face) const { return groups[group_index(face)]; }
  std::vector<std::vector<Index>> faces_of_groups() const;
  /// Makes a group for each number that the mesh's faces have. Throws `Input_error` if one is far
  /// too high.
  void name_groups();
  /// The most that any placement or animation stretches it; 1 if nothing draws it.
  double largest_scale() const;
};

/// Of the colours of vertices and faces. Unknown ones are shown as sRGB, and never converted.
enum class Color_space { unknown, srgb, linear };

/// The parts of a glTF file that are not meshes.
class Node_document;
/// The same of a 3MF file.
struct Project_3mf;
/// How to come by a scene's meshes again from their STEP file.
struct Step_source;

/// An assembly, an instance or a node, as its file names and nests it.
struct Scene_node {
  std::string name;
  /// It comes earlier in the list.
  std::optional<Index> parent;
  /// Into the coordinates of the parent.
  Transform local = {};
};

enum class Credit { title, author, copyright, license };

struct Scene_data {
  std::vector<Part> parts;
  std::vector<Material> materials = {};
  std::vector<Image_file> images = {};
  std::shared_ptr<const Node_document> gltf = nullptr;
  /// What `gltf` holds that no other format can, in words.
  std::vector<std::string> gltf_only = {};
  std::vector<std::string> warnings = {};
  /// The farthest that rounding for an output has moved a vertex.
  double rounding = 0;
  /// Whether the materials and their textures are new, and replace those of `gltf`.
  bool retextured = false;
  /// For each level of detail, the share of the screen below which the next takes over.
  std::vector<double> screen_coverages = {};
  /// The files that it was read from, the main one first.
  std::vector<std::filesystem::path> sources = {};
  /// Whether features were removed, so that a bound is no longer one from the file.
  bool defeatured = false;
  /// Set if the file names its unit.
  std::optional<double> meters_per_unit = std::nullopt;
  /// For a STEP file: how far its triangles were measured to lie from its faces.
  std::optional<double> tessellation = std::nullopt;

  /// Whether the meshes that move together have been made one.
  bool is_merged = false;
  Color_space color_space = Color_space::unknown;
  /// Whether its format or the user has said that z points up, where glTF has y.
  bool is_z_up = false;
  /// Whether its format says both what the unit is and which way is up: glTF, 3MF and STEP do.
  bool has_frame_of_format = false;
  /// Whether the winding of its faces decides what a viewer culls, so that no repair may turn one.
  bool has_drawn_winding = false;
  /// Whether it was handed over in memory, and not read from a file.
  bool is_from_arrays = false;
  /// The comments of a PLY file.
  std::vector<std::string> comments = {};
  Output_grids output_grids = Output_grids::none;
  /// Whether small parts were dropped, and hidden ones, so that a bound is only for the rest.
  bool has_dropped_parts = false;
  bool has_dropped_hidden = false;
  /// How far it is proved to lie from the file, if it has been reduced in tiles.
  double earlier_error = 0;
  /// The placements of the parts say where they are. These only say how to name and group them.
  std::vector<Scene_node> nodes = {};
  std::shared_ptr<const Project_3mf> project = nullptr;
  std::map<Credit, std::string> credits = {};
  /// Set for as long as no method has changed the meshes.
  std::shared_ptr<const Step_source> step = nullptr;

  /// Whether it draws one mesh, as that is stored.
  bool is_one_mesh() const {
    return parts.size() == 1 && parts[0].placements.size() == 1 && parts[0].drawn(0).is_identity();
  }
  std::size_t faces() const;
  /// Around the faces that are drawn, in world space.
  Box bounding_box() const;
};

/// The scene as one part in world space. It is a copy only if it has to be.
class Flat_scene {
 public:
  explicit Flat_scene(const Scene_data& scene);
  Flat_scene(const Flat_scene&) = delete;
  Flat_scene& operator=(const Flat_scene&) = delete;
  ~Flat_scene() = default;

  const Part& part() const { return *part_; }
  const Indexed_mesh& mesh() const { return part_->mesh; }

 private:
  Part joined_;
  const Part* part_;
};

/// Makes the scene the one mesh that it draws, without any glTF document.
void flatten(Scene_data& scene);

/// What a vertex or a face that lacks the attribute holds for it.
inline double filler_for(const Attribute& attribute) {
  return attribute.kind == Attribute_kind::color ? 1 : 0;
}

/// Adds `source`, posed and placed, to `target`, matching attributes by name.
void append_part(Part& target, const Part& source, const Transform& placement,
                 const Pose* pose = nullptr);

}  // namespace whittle::internal
