// SPDX-License-Identifier: GPL-3.0-or-later
// Gmsh's MSH format, version 4.1, as text.
#include <boost/algorithm/string/join.hpp>

#include "io/solver/solver_mesh.h"
#include "io/writer_support.h"
#include "support/select.h"

namespace whittle::internal {
namespace {

class Msh_writer {
 public:
  explicit Msh_writer(const Sink& sink)
      : sink_(sink), file_(sink.files.main()), flat_(sink.scene), mesh_(sink, flat_.part()) {
    // A face has the tag of its id, counted from one. Its further pieces and instances come after
    // all.
    constexpr double highest_tag = 1e9;
    const auto is_tag = [&](double id) {
      return id >= 0 && id < highest_tag && id == std::floor(id);
    };
    std::size_t last = 0;
    for (const Solver_mesh::Surface& surface : mesh_.surfaces)
      last = is_tag(surface.id) ? static_cast<std::size_t>(surface.id) + 1 : last;
    for (std::size_t s = 0; s < mesh_.surfaces.size(); ++s) {
      const double id = mesh_.surfaces[s].id;
      const bool is_first = is_tag(id) && (s == 0 || mesh_.surfaces[s - 1].id != id);
      tags_.push_back(is_first ? static_cast<std::size_t>(id) + 1 : ++last);
    }
  }

  void write() {
    warn_of_losses(sink_, flat_.part(), {{}, true, true, false, false, true});
    file_.write("$MeshFormat\n4.1 0 8\n$EndMeshFormat\n");
    write_names();
    write_entities();
    write_nodes();
    write_elements();
    if (!mesh_.solid_names.empty()) write_volumes();
  }

 private:
  const Vec3& position(Index node) const { return flat_.mesh().positions[mesh_.vertices[node]]; }
  /// The physical groups are those of the names, then of the colours, then of the solids.
  std::size_t first_color() const { return mesh_.face_names.size() + 1; }
  std::size_t first_solid() const { return first_color() + mesh_.color_names.size(); }

  void write_names() {
    file_.print("$PhysicalNames\n{}\n", first_solid() - 1 + mesh_.solid_names.size());
    std::size_t tag = 0;
    for (const auto* names : {&mesh_.face_names, &mesh_.color_names, &mesh_.solid_names}) {
      for (const std::string& name : *names) file_.print("2 {} \"{}\"\n", ++tag, name);
    }
    file_.write("$EndPhysicalNames\n");
  }

  void write_entities() {
    file_.print("$Entities\n0 0 {} 0\n", tags_.size());
    for (std::size_t s = 0; s < tags_.size(); ++s) {
      const Solver_mesh::Surface& surface = mesh_.surfaces[s];
      Box box;
      for (const Index f : surface.faces)
        box.add(box_of(corners_of(flat_.mesh().positions, flat_.mesh().triangles[f])));
      std::set<std::size_t> groups;
      for (const auto& [numbers, first] :
           {std::pair(surface.names, std::size_t{1}), std::pair(surface.colors, first_color()),
            std::pair(surface.solids, first_solid())}) {
        for (const Index number : numbers) {
          if (number != no_index) groups.insert(first + number);
        }
      }
      file_.print("{} {} {} {} {} {} {} {}", tags_[s], box.low[0], box.low[1], box.low[2],
                  box.high[0], box.high[1], box.high[2], groups.size());
      for (const std::size_t group : groups) file_.print(" {}", group);
      file_.write(" 0\n");
    }
    file_.write("$EndEntities\n");
  }

  /// Each belongs to the first surface that has it.
  void write_nodes() {
    const std::size_t count = mesh_.vertices.size();
    file_.print("$Nodes\n{} {} 1 {}\n", tags_.size(), count, count);
    std::vector<bool> is_written(count);
    for (std::size_t s = 0; s < tags_.size(); ++s) {
      std::vector<Index> nodes;
      for (const Index f : mesh_.surfaces[s].faces) {
        for (const Index v : mesh_.triangles[f]) {
          if (!is_written[v]) nodes.push_back(v);
          is_written[v] = true;
        }
      }
      file_.print("2 {} 0 {}\n", tags_[s], nodes.size());
      for (const Index v : nodes) file_.print("{}\n", v + 1);
      for (const Index v : nodes)
        file_.print("{} {} {}\n", position(v)[0], position(v)[1], position(v)[2]);
    }
    file_.write("$EndNodes\n");
  }

  void write_elements() {
    std::size_t count = 0;
    for (const Solver_mesh::Surface& surface : mesh_.surfaces) count += surface.faces.size();
    file_.print("$Elements\n{} {} 1 {}\n", tags_.size(), count, count);
    for (std::size_t s = 0, element = 0; s < tags_.size(); ++s) {
      file_.print("2 {} 2 {}\n", tags_[s], mesh_.surfaces[s].faces.size());
      for (const Triangle& t : select(mesh_.triangles, mesh_.surfaces[s].faces))
        file_.print("{} {} {} {}\n", ++element, t[0] + 1, t[1] + 1, t[2] + 1);
    }
    file_.write("$EndElements\n");
  }

  /// Gmsh does not fill a volume that it has read from a .msh file, so those are in a script.
  void write_volumes() {
    const std::string name = file_.path().filename().string();
    if (name.find_first_of("\"\\\n") != std::string::npos)
      return sink_.drop("the script with its volumes, for the signs in its name");
    std::vector<std::vector<std::string>> loops(mesh_.solid_names.size());
    for (std::size_t s = 0; s < tags_.size(); ++s) {
      for (const Index solid : mesh_.surfaces[s].solids) {
        if (solid != no_index) loops[solid].push_back(std::to_string(tags_[s]));
      }
    }
    std::string script = fmt::format("Merge \"{}\";\n", name);
    for (std::size_t i = 0; i < loops.size(); ++i)
      script += fmt::format(
          "Surface Loop({0}) = {{{1}}};\nVolume({0}) = {{{0}}};\nPhysical Volume(\"{2}\", {3}) = "
          "{{{0}}};\n",
          i + 1, boost::join(loops[i], ", "), mesh_.solid_names[i],
          first_solid() + loops.size() + i);
    sink_.files.add_companion(".msh.geo", script);
  }

  const Sink& sink_;
  Output_file& file_;
  Flat_scene flat_;
  Solver_mesh mesh_;
  /// For each surface.
  std::vector<std::size_t> tags_;
};

}  // namespace

void write_msh(const Sink& sink) { Msh_writer(sink).write(); }

}  // namespace whittle::internal
