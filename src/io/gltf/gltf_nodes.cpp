// SPDX-License-Identifier: GPL-3.0-or-later
#include "io/gltf/gltf_nodes.h"

#include <map>
#include <utility>

#include "io/gltf/gltf_animation.h"
#include "mesh/attribute_table.h"
#include "mesh/validate.h"
#include "support/hash.h"
#include "whittle/error.h"

namespace whittle::internal {
namespace {

/// A skin is judged in this many poses.
constexpr std::size_t sampled_poses = 16;
/// Where no animation moves a skin, each joint turns by about this many degrees.
constexpr double plausible_bend = 50;
/// Exporters write scale channels that only repeat the node's own, but for rounding.
constexpr double least_growth = 1.0001;

class Node_tree {
 public:
  Node_tree(Gltf_input& input, std::vector<Part>& parts, std::vector<Node_state> states)
      : input_(input),
        model_(input.model()),
        parts_(parts),
        states_(std::move(states)),
        nodes_(model_.nodes.size()),
        animated_scales_(nodes_.size()) {}

  /// Has each part judged at the largest scale that any animation gives it.
  void foresee_scales() {
    for (std::size_t a = 0; a < member(input_.json(), "animations").size(); ++a)
      Animation(input_, a, Animation::Channels::scales).raise_to_largest_scales(animated_scales_);
  }

  std::set<Json> place(std::vector<Scene_node>& listed) {
    for (const Json& animation : member(input_.json(), "animations")) {
      for (const Json& channel : member(animation, "channels")) {
        if (const auto target = target_of(channel); target && target->node < nodes_.size())
          nodes_[target->node].mover = target->node;
      }
    }
    // What can be hidden by itself is no more fused with the rest than what can move.
    for (std::size_t n = 0; n < nodes_.size(); ++n) {
      if (extension(input_.json()["nodes"][n], "KHR_node_visibility").is_object())
        nodes_[n].mover = n;
    }
    const std::vector<std::size_t> drawn = descend(roots());
    const std::vector<std::vector<std::size_t>> of_other_scenes = descend_other_scenes();
    // Joints need not be in the scene.
    if (!skins().empty()) descend(orphans());
    std::vector<std::optional<Index>> parents(nodes_.size());
    for (const std::size_t n : drawn) {
      const auto number = static_cast<Index>(listed.size());
      listed.push_back({model_.nodes[n].name, parents[n], states_[n].local_transform()});
      for (const std::size_t child : model_.nodes[n].children) parents[child] = number;
      if (model_.nodes[n].mesh) place_node(n, number);
    }
    place_in_other_scenes(of_other_scenes);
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
    /// The most that it comes to stretch, if an animation scales it or a node above it; else zero.
    double grown = 0;
  };

  const Json& skins() const { return member(input_.json(), "skins"); }

  std::vector<std::size_t> orphans() const {
    std::set<std::size_t> found;
    for (std::size_t n = 0; n < nodes_.size(); ++n) {
      if (!nodes_[n].world) found.insert(n);
    }
    for (const Gltf_model::Node& node : model_.nodes) {
      for (const std::size_t child : node.children) found.erase(child);
    }
    return {found.begin(), found.end()};
  }

  std::vector<std::size_t> roots() const {
    if (model_.scenes.empty()) return orphans();
    return model_.scenes[checked_index(input_.json().value("scene", Json(0)), model_.scenes.size(),
                                       "scene")];
  }

  /// For each scene, the nodes that neither the default scene nor an earlier one has.
  std::vector<std::vector<std::size_t>> descend_other_scenes() {
    std::vector<std::vector<std::size_t>> reached;
    for (const std::vector<std::size_t>& scene : model_.scenes) {
      std::vector<std::size_t> tops;
      for (const std::size_t root : scene) {
        if (!nodes_[checked_index(root, nodes_.size(), "nodes")].world) tops.push_back(root);
      }
      reached.push_back(descend(tops));
    }
    return reached;
  }

  void place_in_other_scenes(const std::vector<std::vector<std::size_t>>& nodes_of_scenes) {
    for (std::size_t scene = 0; scene < nodes_of_scenes.size(); ++scene) {
      for (const std::size_t n : nodes_of_scenes[scene]) {
        if (!model_.nodes[n].mesh) continue;
        Part& part = parts_[checked_index(*model_.nodes[n].mesh, parts_.size(),
                                          fmt::format("nodes[{}].mesh", n))];
        if (part.placements.empty()) part.other_scene = scene;
        if (part.other_scene == scene) place_node(n, no_index);
      }
    }
    // Scenes may share any mesh or node, and fusing those of one scene would take them from others.
    const bool has_several = std::count_if(model_.scenes.begin(), model_.scenes.end(),
                                           [](const auto& own) { return !own.empty(); }) > 1;
    for (Part& part : parts_) {
      part.stays_apart |= has_several;
      if (!part.other_scene) continue;
      part.other_placements = std::exchange(part.placements, {});
      part.nodes.clear();
    }
  }

  /// Returns the nodes that it reached.
  std::vector<std::size_t> descend(const std::vector<std::size_t>& tops) {
    std::vector<std::pair<std::size_t, Node>> pending;
    pending.reserve(tops.size());
    for (const std::size_t top : tops) pending.emplace_back(top, Node{Transform{}});
    std::vector<std::size_t> reached;
    for (std::size_t i = 0; i < pending.size(); ++i) {
      const std::size_t n =
          reached.emplace_back(checked_index(pending[i].first, nodes_.size(), "nodes"));
      if (nodes_[n].world)
        throw Input_error(fmt::format("nodes[{}]: it is its own ancestor, or has two parents", n));
      const Transform world = pending[i].second.world->after(states_[n].local_transform());
      if (!(world.stretch() + length(world.shift) <= max_magnitude))
        throw Input_error(fmt::format("nodes[{}]: its transform is not within 1e30", n));
      const Node& above = pending[i].second;
      const double own = states_[n].local_transform().stretch();
      const bool grows = above.grown > 0 || animated_scales_[n] > least_growth * own;
      nodes_[n] = {world, nodes_[n].mover ? nodes_[n].mover : above.mover,
                   grows ? std::min(max_magnitude, std::max(above.grown, above.world->stretch()) *
                                                       std::max(own, animated_scales_[n]))
                         : 0};
      for (const std::size_t child : model_.nodes[n].children)
        pending.emplace_back(child, nodes_[n]);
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

  /// Frames of the animations that move joints, spread over them all; or else bends.
  std::vector<std::vector<Node_state>> sample_states() {
    std::set<std::size_t> joints;
    for (const Json& skin : skins()) {
      for (const Json& joint : member(skin, "joints"))
        joints.insert(checked_index(joint, nodes_.size(), "skins, joint"));
    }
    std::vector<std::size_t> clips;
    const Json& animations = member(input_.json(), "animations");
    for (std::size_t a = 0; a < animations.size(); ++a) {
      const Json& channels = member(animations[a], "channels");
      if (std::any_of(channels.begin(), channels.end(), [&](const Json& channel) {
            const std::optional<Channel_target> target = target_of(channel);
            return target && joints.count(target->node) > 0;
          }))
        clips.push_back(a);
    }
    std::vector<std::vector<Node_state>> poses(sampled_poses, states_);
    std::map<std::size_t, Animation> read;
    for (std::size_t pose = 0; pose < sampled_poses && !clips.empty(); ++pose) {
      const double along =
          (static_cast<double>(pose) + 0.5) * static_cast<double>(clips.size()) / sampled_poses;
      const std::size_t clip = clips[static_cast<std::size_t>(along)];
      const Animation& animation = read.try_emplace(clip, input_, clip).first->second;
      const double time = (along - std::floor(along)) * animation.duration();
      animation.apply(time, poses[pose]);
      pose_names_.push_back(fmt::format("animation {} at {:.6g} s", clip, time));
    }
    std::uint64_t draws = 0;
    for (std::size_t pose = 0; pose < sampled_poses && clips.empty(); ++pose) {
      pose_names_.push_back(
          fmt::format("random bend {} of each joint by {} degrees", pose, plausible_bend));
      for (const std::size_t joint : joints) {
        const Vec3 axis = normalized(
            {unit_random(++draws) - 0.5, unit_random(++draws) - 0.5, unit_random(++draws) - 0.5});
        const double sine = std::sin(radians(plausible_bend) / 2);
        const std::array turn{sine * axis[0], sine * axis[1], sine * axis[2],
                              std::sqrt(1 - sine * sine)};
        const Transform bent =
            states_[joint].local_transform().after(from_parts(nullptr, turn.data(), nullptr));
        poses[pose][joint].matrix.clear();
        for (const Vec3& column : {bent.axes[0], bent.axes[1], bent.axes[2], bent.shift})
          poses[pose][joint].matrix.insert(poses[pose][joint].matrix.end(),
                                           {column[0], column[1], column[2], 0});
      }
    }
    return poses;
  }

  /// In the coordinates that `placement` takes to the world, which are the same for one skin.
  std::shared_ptr<const Skin_motions> motions_of(std::size_t skin, const Transform& placement) {
    if (const auto known = motions_.find(skin); known != motions_.end()) return known->second;
    for (std::vector<Node_state>& states :
         posed_.empty() ? sample_states() : std::vector<std::vector<Node_state>>()) {
      Node_tree tree(input_, parts_, std::move(states));
      tree.descend(tree.orphans());
      posed_.push_back(std::move(tree.nodes_));
    }
    Skin_motions motions(posed_.size());
    for (std::size_t pose = 0; pose < posed_.size(); ++pose) {
      for (const std::size_t joint : member(skins()[skin], "joints")) {
        const Transform rest = nodes_[joint].world.value_or(Transform{});
        const Transform moved = posed_[pose][joint].world.value_or(rest);
        motions[pose].push_back(
            rest.is_invertible()
                ? placement.inverse().after(moved).after(rest.inverse()).after(placement)
                : Transform{});
      }
    }
    return motions_[skin] = std::make_shared<const Skin_motions>(std::move(motions));
  }

  std::vector<double> morph_weights(const Json& node, std::size_t mesh,
                                    std::vector<double> weights = {}) const {
    if (weights.empty())
      weights = member(node.contains("weights") ? node : input_.json()["meshes"][mesh], "weights")
                    .get<std::vector<double>>();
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

  void place_node(std::size_t n, Index listed) {
    const std::string place = fmt::format("nodes[{}]", n);
    const std::size_t mesh = checked_index(*model_.nodes[n].mesh, parts_.size(), place + ".mesh");
    Part& part = parts_[mesh];
    Transform world = *nodes_[n].world;
    double grown = nodes_[n].grown;
    std::vector<Transform> joints;
    if (model_.nodes[n].skin &&
        find_attribute(part.mesh.attributes, Attribute_kind::joints) != nullptr) {
      // The joints place a skinned mesh, and its node does not. What they share becomes its
      // placement.
      joints =
          joint_matrices(checked_index(*model_.nodes[n].skin, skins().size(), place + ".skin"));
      const auto first = std::find_if(joints.begin(), joints.end(),
                                      [](const Transform& joint) { return joint.is_invertible(); });
      world = first == joints.end() ? Transform{} : *first;
      grown = 0;
      if (first != joints.end()) {
        const Json& names = skins()[*model_.nodes[n].skin]["joints"];
        const Node& root = nodes_[names[static_cast<std::size_t>(first - joints.begin())]];
        grown = root.grown * world.stretch() / root.world.value_or(Transform{}).stretch();
      }
      for (Transform& joint : joints)
        joint = joint == world ? Transform{} : world.inverse().after(joint);
    }
    Carrier carrier{n, nodes_[n].mover, {}, std::nullopt};
    if (carrier.mover) carrier.mover_placement = nodes_[*carrier.mover].world.value_or(Transform{});
    if (!joints.empty()) {
      part.motions = motions_of(carrier.skin.emplace(*model_.nodes[n].skin), world);
      part.pose_names = pose_names_;
    }
    part.moves |= carrier.mover || !joints.empty() ||
                  find_attribute(part.mesh.attributes, Attribute_kind::displacement) != nullptr;
    const std::shared_ptr<const Pose> pose = pose_of(
        std::move(joints), morph_weights(input_.json()["nodes"][n], mesh, states_[n].weights));
    const std::vector<Transform> own = instances(n, place);
    if (own.size() > 1) carrier.node.reset();
    part.stays_apart |= own.size() > 1;
    for (const Transform& instance : own) {
      add_placement(part, world.after(instance), pose);
      part.animated_scale = std::max(part.animated_scale, grown * instance.stretch());
    }
    part.carriers.resize(part.placements.size(), carrier);
    part.nodes.resize(part.placements.size(), listed);
  }

  std::vector<Transform> instances(std::size_t node, const std::string& place) {
    const Json& attributes =
        member(extension(input_.json()["nodes"][node], instancing_extension), "attributes");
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
  const Gltf_model& model_;
  std::vector<Part>& parts_;
  std::vector<Node_state> states_;
  /// The tree in each of the sampled poses, made when a skin needs them.
  std::vector<std::vector<Node>> posed_;
  std::map<std::size_t, std::shared_ptr<const Skin_motions>> motions_;
  std::vector<Node> nodes_;
  /// For each node, the largest that an animation gives it; zero if none does.
  std::vector<double> animated_scales_;
  std::vector<std::string> pose_names_;
  std::set<Json> used_accessors_;
};

}  // namespace

std::set<Json> place_meshes(Gltf_input& input, Scene_data& scene, const Read_options& options) {
  std::vector<Node_state> states = default_states(input);
  if (options.time) {
    const std::size_t count = member(input.json(), "animations").size();
    if (options.animation >= count)
      throw Input_error(
          fmt::format("it has no animation {}, with {} of them", options.animation, count));
    Animation(input, options.animation).apply(*options.time, states);
  }
  Node_tree tree(input, scene.parts, std::move(states));
  if (!options.time) tree.foresee_scales();
  return tree.place(scene.nodes);
}

}  // namespace whittle::internal
