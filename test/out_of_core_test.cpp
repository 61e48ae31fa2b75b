// SPDX-License-Identifier: GPL-3.0-or-later
#include "whittle/out_of_core.h"

#include <csignal>

#include "support/cgal_judge.h"
#include "support/checks.h"

namespace whittle::test {
namespace {

namespace fs = std::filesystem;

/// Under this much memory, the meshes below are cut into several tiles.
Out_of_core_options little_memory() {
  Out_of_core_options options;
  options.memory = 44U << 20U;
  return options;
}

fs::path saved(const Indexed_mesh& mesh, const fs::path& path) {
  write_scene(Scene(mesh), path);
  return path;
}

std::vector<std::string> command(const fs::path& input, const fs::path& output) {
  return {"simplify", input, output, "--faces", "1000", "--memory", "44M"};
}

TEST(Out_of_core, keeps_the_topology_and_the_quality_from_both_formats) {
  const Scratch folder;
  const Indexed_mesh input = together(torus(300, 150), moved(terrain(150), [](const Vec3& p) {
                                        return p + Vec3{2, 0, 0};
                                      }));
  const double in_memory = errors(input, simplified(input, to_faces(1000))).rms;
  for (const char* name : {"a.ply", "a.stl"}) {
    ASSERT_TRUE(exceeds_memory(saved(input, folder / name), to_faces(1000), little_memory()));
    const Report report =
        simplify_out_of_core(folder / name, folder / "b.ply", to_faces(1000), little_memory());
    const Indexed_mesh output = read_scene(folder / "b.ply").mesh();
    EXPECT_EQ(report.faces_in, input.triangles.size());
    EXPECT_NEAR(output.triangles.size(), 999, 1);
    EXPECT_THAT(report.warnings, testing::Not(Contains(HasSubstr("weld"))));
    EXPECT_TRUE(same_manifold(input, output));
    EXPECT_LT(errors(input, output).rms, 1.1 * in_memory);
  }
  EXPECT_THAT(folder.names(), testing::ElementsAre("a.ply", "a.stl", "b.ply"));
}

TEST(Out_of_core, keeps_colours_through_several_rounds) {
  const Scratch folder;
  Indexed_mesh input = sphere(230);
  add_attribute(input, "color", Attribute_kind::color, [](const Vec3& p) {
    return std::vector<double>{square(p[0]), square(p[1]), 0.5};
  });
  ASSERT_EQ(run_whittle(command(saved(input, folder / "a.ply"), folder / "b.ply")).status, 0);
  const Indexed_mesh output = read_scene(folder / "b.ply").mesh();
  EXPECT_TRUE(same_manifold(input, output));
  EXPECT_LT(errors(input, output).color_rms.value(), 0.01);
}

TEST(Out_of_core, certifies_an_error_and_keeps_near_sheets_apart) {
  const Scratch folder;
  const Indexed_mesh input = together(sphere(60), sphere(59, 0.996));
  Out_of_core_options cap;
  cap.memory = 70U << 20U;
  Simplify_options bounded;
  bounded.error = Length::percent(0.4);
  Simplify_options apart = to_faces(1500);
  apart.intersection_free = true;
  for (const char* name : {"a.ply", "a.stl"}) {
    ASSERT_TRUE(exceeds_memory(saved(input, folder / name), bounded, cap));
    const Report report = simplify_out_of_core(folder / name, folder / "b.ply", bounded, cap);
    const Indexed_mesh output = read_scene(folder / "b.ply").mesh();
    EXPECT_LT(report.stages.at(0).faces, input.triangles.size() / 2);
    EXPECT_LE(report.certified_error.value(), 0.004 * std::sqrt(12) + 1e-9);
    EXPECT_LE(sampled_hausdorff_by_cgal(input, output), report.certified_error);
    EXPECT_LT(output.triangles.size(), 2000U);
    EXPECT_EQ(self_intersections_by_cgal(output), 0U);
  }
  cap.memory = 56U << 20U;
  ASSERT_TRUE(exceeds_memory(folder / "a.ply", apart, cap));
  simplify_out_of_core(folder / "a.ply", folder / "b.ply", apart, cap);
  const Indexed_mesh output = read_scene(folder / "b.ply").mesh();
  EXPECT_TRUE(same_manifold(input, output));
  EXPECT_EQ(self_intersections_by_cgal(output), 0U);
}

TEST(Out_of_core, keeps_a_locked_border) {
  const Scratch folder;
  Simplify_options options = to_faces(2000);
  options.lock_border = true;
  simplify_out_of_core(saved(terrain(220), folder / "a.ply"), folder / "b.ply", options,
                       little_memory());
  EXPECT_EQ(describe(read_scene(folder / "b.ply")).border_edges, 4 * 220);
}

TEST(Out_of_core, the_plan_counts_the_target_the_vertices_and_the_ranks_of_a_machine) {
  const Scratch folder;
  Out_of_core_options cap;
  cap.memory = 80U << 20U;
  const Indexed_mesh surface = torus(250, 200);
  Indexed_mesh pieces;
  for (Index i = 0; i < surface.triangles.size(); ++i) {
    for (const Vec3& corner : {Vec3{0, 0, 0}, Vec3{1, 0, 0}, Vec3{0, 1, 0}})
      pieces.positions.push_back(corner + Vec3{0, 0, 1.0 * i});
    pieces.triangles.push_back({3 * i, 3 * i + 1, 3 * i + 2});
  }
  for (const char* name : {"a.ply", "a.stl"}) {
    EXPECT_FALSE(exceeds_memory(saved(surface, folder / name), to_faces(1000), cap));
    EXPECT_TRUE(exceeds_memory(folder / name, to_faces(60000), cap));
    EXPECT_TRUE(exceeds_memory(saved(pieces, folder / name), to_faces(1000), cap));
  }
  Out_of_core_options crowded;
  EXPECT_FALSE(exceeds_memory(folder / "a.ply", to_faces(1000), crowded));
  crowded.team = {0, 1000000, [](std::uint64_t value) { return value; }, 1000000};
  EXPECT_TRUE(exceeds_memory(folder / "a.ply", to_faces(1000), crowded));
}

TEST(Out_of_core, a_killed_run_resumes_from_its_tiles) {
  const Scratch folder;
  const fs::path input = saved(torus(400, 150), folder / "a.ply");

  Simplify_options killed = to_faces(1000);
  killed.progress = [](double share) { return share < 0.5 || std::raise(SIGKILL) != 0; };
  // A forked child would lack the worker threads.
  killed.threads = 1;
  EXPECT_EXIT(simplify_out_of_core(input, folder / "b.ply", killed, little_memory()),
              testing::KilledBySignal(SIGKILL), "");

  const fs::path tile = folder / folder.names().at(1) / "0-finished-0";
  const fs::file_time_type written = fs::last_write_time(tile);
  Simplify_options resumed = to_faces(1000);
  resumed.progress = [&](double share) {
    return share > 0.5 || fs::last_write_time(tile) == written;
  };
  EXPECT_EQ(simplify_out_of_core(input, folder / "b.ply", resumed, little_memory()).stop_reason,
            Stop_reason::target_reached);
  simplify_out_of_core(input, folder / "whole.ply", to_faces(1000), little_memory());
  EXPECT_EQ(contents(folder / "b.ply"), contents(folder / "whole.ply"));
  EXPECT_THAT(folder.names(), testing::ElementsAre("a.ply", "b.ply", "whole.ply"));
}

TEST(Out_of_core, names_what_it_cannot_do_and_leaves_nothing) {
  const Scratch folder;
  const Indexed_mesh mesh = torus(400, 150);
  const fs::path input = saved(mesh, folder / "a.ply");
  const auto fails = [&](const fs::path& file, const std::vector<std::string>& flags, int status,
                         const char* cause, const std::string& prefix = "") {
    std::vector<std::string> words = command(file, folder / "b.ply");
    words.insert(words.end(), flags.begin(), flags.end());
    const Outcome run = run_whittle(words, prefix);
    EXPECT_EQ(run.status, status) << cause;
    EXPECT_THAT(run.err, HasSubstr(cause));
  };
  fails(input, {"--cad"}, 2, "--cad cannot go with a run out of core");
  fails(input, {"--bake"}, 2, "--bake needs about");
  fails(input, {"--scratch", folder / "no/such"}, 1, "cannot make this scratch folder");
  fails(input, {}, 1, "File too large", "ulimit -f 200;");
  fails(saved(mesh, folder / "a.off"), {}, 1, "cannot be streamed");
  std::string damaged = contents(input);
  damaged[damaged.size() - 1] = 0x7f;
  fails(folder.write("c.ply", damaged), {}, 1, "is out of range");
  EXPECT_THAT(folder.names(), testing::ElementsAre("a.off", "a.ply", "c.ply"));
}

TEST(Out_of_core, a_job_array_runs_alone_and_several_tasks_need_mpi) {
  const Scratch folder;
  const std::vector<std::string> call{"simplify", saved(torus(40, 20), folder / "a.ply"),
                                      folder / "b.ply", "--ratio", "0.5"};
  for (const char* launch : {"PMI_SIZE=1", "PMIX_RANK=0 SLURM_STEP_NUM_TASKS=1", "SLURM_NTASKS=4"})
    EXPECT_THAT(run_whittle(call, launch).out, HasSubstr("-> 800 faces")) << launch;
#ifndef WHITTLE_MPI
  for (const char* launch : {"PMI_SIZE=2", "PMIX_RANK=1 SLURM_STEP_NUM_TASKS=2"})
    EXPECT_THAT(run_whittle(call, launch).err, HasSubstr("built without MPI")) << launch;
#endif
}

TEST(Out_of_core, any_number_of_ranks_gives_the_same_file) {
#ifndef WHITTLE_MPI
  GTEST_SKIP() << "built without WHITTLE_MPI";
#endif
  const Scratch folder;
  const fs::path input = saved(torus(400, 200), folder / "a.ply");
  ASSERT_EQ(run_whittle(command(input, folder / "1.ply")).status, 0);
  for (const std::string ranks : {"2", "3"}) {
    const Outcome run =
        run_whittle(command(input, folder / (ranks + ".ply")), mpirun(std::stoi(ranks)));
    ASSERT_EQ(run.status, 0) << run.err;
    EXPECT_EQ(std::count(run.out.begin(), run.out.end(), '\n'), 1);
    EXPECT_EQ(contents(folder / (ranks + ".ply")), contents(folder / "1.ply"));
  }
  // Under PMIx alone, as with srun, nothing says how many ranks there are.
  const Outcome by_pmix =
      run_whittle(command(input, folder / "p.ply"), mpirun(2) + " env -u OMPI_COMM_WORLD_SIZE");
  EXPECT_EQ(std::count(by_pmix.out.begin(), by_pmix.out.end(), '\n'), 1) << by_pmix.err;
  const auto bounded = [&](const std::string& prefix) {
    const Outcome run = run_whittle(
        {"simplify", input, folder / "e.ply", "--error", "0.5%", "--memory", "90M"}, prefix);
    EXPECT_THAT(run.out, HasSubstr("out of core")) << run.err;
    return run.out.substr(0, run.out.find('\n')) + contents(folder / "e.ply");
  };
  EXPECT_EQ(bounded(mpirun(2)), bounded(""));
  std::string damaged = contents(input);
  damaged[damaged.size() - 1] = 0x7f;
  EXPECT_THAT(run_whittle(command(folder.write("b.ply", damaged), folder / "c.ply"), mpirun(2)).err,
              HasSubstr("is out of range"));
}

}  // namespace
}  // namespace whittle::test
