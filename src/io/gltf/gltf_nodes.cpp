// SPDX-License-Identifier: GPL-3.0-or-later
#include "io/gltf/gltf_nodes.h"

#include "mesh/attribute_table.h"
#include "mesh/validate.h"
#include "whittle/error.h"

namespace whittle::internal {
namespace {

Transform from_parts(const double* translation, const double* rotation, const double* scale) {
  Transform result;
  for (std::size_t d = 0; d < 3; ++d) {
    Vec3& axis = result.axes[d];
    if (rotation != nullptr) {
      const Vec3 q{rotation[0], rotation[1], rotation[2]};
      axis += 2 * cross(q, cross(q, axis) + rotation[3] * axis);
    }
    if (scale != nullptr) axis = scale[d] * axis;
    if (translation != nullptr) result.shift[d] = translation[d];
  }
  return result;
}

Transform from_matrix(const double* m) {
  return {{{{m[0], m[1], m[2]}, {m[4], m[5], m[6]}, {m[8], m[9], m[10]}}}, {m[12], m[13], m[14]}};
}

Transform local_transform(const tinygltf::Node& node) {
  const std::vector<double>& m = node.matrix;
  if (m.size() == 16) return from_matrix(m.data());
  const auto given = [](const std::vector<double>& values, std::size_t size) {
    return values.size() == size ? values.data() : nullptr;
  };
  return from_parts(given(node.translation, 3), given(node.rotation, 4), given(node.scale, 3));
}

class Node_tree {
 public:
  Node_tree(Gltf_input& input, std::vector<Part>& parts)
      : input_(input), model_(input.model()), parts_(parts), nodes_(model_.nodes.size()) {}

  std::set<Json> place() {
    for (const Json& animation : member(input_.json(), "animations")) {
      for (const Json& channel : member(animation, "channels")) {
        const Json& node = member(member(channel, "target"), "node");
        if (node.is_number_unsigned() && node < nodes_.size())
          nodes_[node].mover = node.get<std::size_t>();
      }
    }
    const std::vector<std::size_t> drawn = descend(roots());
    // Joints need not be in the scene.
    if (!skins().empty()) descend(orphans());
    for (const std::size_t n : drawn) {
      if (model_.nodes[n].mesh >= 0) place_node(n);
    }
    for (std::size_t i = 0; i < parts_.size(); ++i) {
      // A file without a scene is a library of meshes.
      if (nodes_.empty())
        add_placement(parts_[i], {}, pose_of({}, morph_weights(Json::object(), i)));
      if (!parts_[i].is_posed()) parts_[i].poses.clear();
    }
    return std::move(used_accessors_);
  }

 private:
  struct Node {
    std::optional<Transform> world;
    /// The nearest at or above it that is animated.
    std::optional<std::size_t> mover = std::nullopt;
  };

  const Json& skins() const { return member(input_.json(), "skins"); }

  std::vector<int> orphans() const {
    std::set<int> found;
    for (std::size_t n = 0; n < nodes_.size(); ++n) {
      if (!nodes_[n].world) found.insert(static_cast<int>(n));
    }
    for (const tinygltf::Node& node : model_.nodes) {
      for (const int child : node.children) found.erase(child);
    }
    return {found.begin(), found.end()};
  }

  std::vector<int> roots() const {
    if (model_.scenes.empty()) return orphans();
    return model_
        .scenes[checked_index(input_.json().value("scene", Json(0)), model_.scenes.size(), "scene")]
        .nodes;
  }

  /// Returns the nodes that it reached.
  std::vector<std::size_t> descend(const std::vector<int>& tops) {
    std::vector<std::pair<int, Node>> pending;
    pending.reserve(tops.size());
    for (const int top : tops) pending.emplace_back(top, Node{Transform{}});
    std::vector<std::size_t> reached;
    for (std::size_t i = 0; i < pending.size(); ++i) {
      const std::size_t n =
          reached.emplace_back(checked_index(pending[i].first, nodes_.size(), "nodes"));
      if (nodes_[n].world)
        throw Input_error(fmt::format("nodes[{}]: it is its own ancestor, or has two parents", n));
      const Transform world = pending[i].second.world->after(local_transform(model_.nodes[n]));
      if (!(world.stretch() + length(world.shift) <= max_magnitude))
        throw Input_error(fmt::format("nodes[{}]: its transform is not within 1e30", n));
      nodes_[n] = {world, nodes_[n].mover ? nodes_[n].mover : pending[i].second.mover};
      for (const int child : model_.nodes[n].children) pending.emplace_back(child, nodes_[n]);
    }
    return reached;
  }

  /// From the stored coordinates to the world, for each joint.
  std::vector<Transform> joint_matrices(std::size_t index) {
    const std::string place = fmt::format("skins[{}]", index);
    const Json& skin = skins()[index];
    const Json& joints = member(skin, "joints");
    std::vector<double> inverse_binds;
    if (skin.contains("inverseBindMatrices"))
      inverse_binds =
          input_
              .accessor(checked_index(skin["inverseBindMatrices"], model_.accessors.size(), place))
              .take_real();
    input_.spend(12 * joints.size(), place);
    std::vector<Transform> matrices;
    for (std::size_t j = 0; j < joints.size(); ++j) {
      const Transform world =
          nodes_[checked_index(joints[j], nodes_.size(), place + ", joint")].world.value_or(
              Transform{});
      const Transform& matrix = matrices.emplace_back(
          16 * (j + 1) <= inverse_binds.size() ? world.after(from_matrix(&inverse_binds[16 * j]))
                                               : world);
      if (!(matrix.stretch() + length(matrix.shift) <= max_magnitude))
        throw Input_error(fmt::format("{}: the matrix of joint {} is not within 1e30", place, j));
    }
    return matrices;
  }

  std::vector<double> morph_weights(const Json& node, std::size_t mesh) const {
    std::vector<double> weights =
        member(node.contains("weights") ? node : input_.json()["meshes"][mesh], "weights");
    if (std::any_of(weights.begin(), weights.end(), [](double w) { return !(std::abs(w) <= 1e6); }))
      throw Input_error(fmt::format("meshes[{}]: a morph weight is not within 1e6", mesh));
    return weights;
  }

  static std::shared_ptr<const Pose> pose_of(std::vector<Transform> joints,
                                             std::vector<double> weights) {
    const bool at_rest =
        std::all_of(joints.begin(), joints.end(),
                    [](const Transform& joint) { return joint.is_identity(); }) &&
        std::all_of(weights.begin(), weights.end(), [](double w) { return w == 0; });
    return at_rest ? nullptr
                   : std::make_shared<const Pose>(Pose{std::move(joints), std::move(weights)});
  }

  static void add_placement(Part& part, const Transform& placement,
                            std::shared_ptr<const Pose> pose) {
    part.placements.push_back(placement);
    part.poses.push_back(std::move(pose));
  }

  void place_node(std::size_t n) {
    const std::string place = fmt::format("nodes[{}]", n);
    const std::size_t mesh = checked_index(model_.nodes[n].mesh, parts_.size(), place + ".mesh");
    Part& part = parts_[mesh];
    Transform world = *nodes_[n].world;
    std::vector<Transform> joints;
    if (model_.nodes[n].skin >= 0 &&
        find_attribute(part.mesh.attributes, Attribute_kind::joints) != nullptr) {
      // The joints place a skinned mesh, and its node does not. What they share becomes its
      // placement.
      joints = joint_matrices(checked_index(model_.nodes[n].skin, skins().size(), place + ".skin"));
      const auto first = std::find_if(joints.begin(), joints.end(),
                                      [](const Transform& joint) { return joint.is_invertible(); });
      world = first == joints.end() ? Transform{} : *first;
      for (Transform& joint : joints)
        joint = joint == world ? Transform{} : world.inverse().after(joint);
    }
    Carrier carrier{n, nodes_[n].mover, {}, std::nullopt};
    if (carrier.mover) carrier.mover_placement = nodes_[*carrier.mover].world.value_or(Transform{});
    if (!joints.empty()) carrier.skin = static_cast<std::size_t>(model_.nodes[n].skin);
    part.moves |= carrier.mover || !joints.empty() ||
                  find_attribute(part.mesh.attributes, Attribute_kind::displacement) != nullptr;
    const std::shared_ptr<const Pose> pose =
        pose_of(std::move(joints), morph_weights(input_.json()["nodes"][n], mesh));
    const std::vector<Transform> own = instances(n, place);
    if (own.size() > 1) carrier.node.reset();
    for (const Transform& instance : own) add_placement(part, world.after(instance), pose);
    part.carriers.resize(part.placements.size(), carrier);
  }

  std::vector<Transform> instances(std::size_t node, const std::string& place) {
    const Json& attributes =
        member(extension(input_.json()["nodes"][node], "EXT_mesh_gpu_instancing"), "attributes");
    std::size_t count = 1;
    const auto values = [&](const char* name, std::size_t width) {
      if (!attributes.contains(name)) return std::vector<double>();
      used_accessors_.insert(attributes[name]);
      std::vector<double> numbers =
          input_.accessor(checked_index(attributes[name], model_.accessors.size(), place))
              .take_real();
      count = std::max(count, numbers.size() / width);
      return numbers;
    };
    const std::array<std::vector<double>, 3> parts{values("TRANSLATION", 3), values("ROTATION", 4),
                                                   values("SCALE", 3)};
    input_.spend(12 * count, place);
    std::vector<Transform> result;
    for (std::size_t i = 0; i < count; ++i) {
      const auto row = [&](std::size_t k, std::size_t width) {
        return (i + 1) * width <= parts[k].size() ? &parts[k][i * width] : nullptr;
      };
      result.push_back(from_parts(row(0, 3), row(1, 4), row(2, 3)));
    }
    return result;
  }

  Gltf_input& input_;
  const tinygltf::Model& model_;
  std::vector<Part>& parts_;
  std::vector<Node> nodes_;
  std::set<Json> used_accessors_;
};

}  // namespace

std::set<Json> place_meshes(Gltf_input& input, std::vector<Part>& parts) {
  return Node_tree(input, parts).place();
}

}  // namespace whittle::internal
