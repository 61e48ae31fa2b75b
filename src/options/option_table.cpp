// SPDX-License-Identifier: GPL-3.0-or-later
#include <algorithm>

#include "options/option.h"

// The only place that knows an option's name, type, range, default, help and rules. The checks, the
// command line, Python's keywords and doc/options.md all come from it.
namespace whittle::internal {
namespace {

constexpr double unbounded = std::numeric_limits<double>::infinity();

constexpr Value_type flag{Syntax::flag};
constexpr Value_type toggle{Syntax::toggle};
constexpr Value_type a_count{Syntax::count, "N", Range{1}};
constexpr Value_type an_id{Syntax::count, "ID"};
constexpr Value_type a_share{Syntax::share, "X", Range{0, 1, false}};
constexpr Value_type a_length{Syntax::length, "LENGTH", Range{}};
constexpr Value_type a_positive_length{Syntax::length, "LENGTH", Range{0, unbounded, false}};
constexpr Value_type an_angle{Syntax::real, "DEGREES", Range{0, 180}};
constexpr Value_type a_weight{Syntax::real, "X", Range{0, 1e12}};
constexpr Value_type a_name{Syntax::text, "NAME"};
constexpr Value_type a_folder{Syntax::text, "FOLDER"};
constexpr Value_type a_ply_file{Syntax::text, "OUT.ply"};
constexpr Value_type a_word{Syntax::choice};
constexpr Value_type elements{Syntax::elements, "INDICES"};
constexpr Value_type edges{Syntax::edges, "PAIRS"};

constexpr unsigned chain_jobs = lods_command | lods_call;
constexpr unsigned looks_jobs = simplify_command | simplify_call | chain_jobs;
constexpr unsigned method_jobs = looks_jobs | progressive_command | defeature_command;
constexpr unsigned count_jobs = method_jobs & ~chain_jobs;
constexpr unsigned array_jobs = simplify_call | lods_call;
constexpr unsigned feature_jobs = defeature_command | defeature_call;
constexpr unsigned converting_jobs = looks_jobs | feature_jobs | segment_command | extract_command |
                                     convert_command | fill_texture_command;
constexpr unsigned writing_jobs = converting_jobs | write_call;
constexpr unsigned tileset_jobs = tileset_command | tileset_call;
constexpr unsigned reading_jobs = writing_jobs | tileset_jobs | read_call | compare_call;

template <class Enum>
Option choice(const char* name, Enum& field, std::vector<std::pair<std::string, Enum>> choices,
              const char* help, const char* usually = "", std::vector<Rule> rules = {}) {
  const auto word = [&field, choices] {
    for (const auto& [own, value] : choices) {
      if (value == field) return own;
    }
    return std::string();
  };
  const auto choose = [&field, choices](const std::string& chosen) {
    for (const auto& [own, value] : choices) {
      if (own == chosen) field = value;
    }
  };
  Option option{name, a_word, Choice_field{word, choose}, help, usually, std::move(rules)};
  for (const auto& own : choices) option.words.push_back(own.first);
  return option;
}

Terms terms_of(const std::vector<Method>& methods) {
  Terms terms;
  terms.reserve(methods.size());
  for (const Method method : methods) terms.push_back(std::string("method ") + to_string(method));
  return terms;
}

Rule only(const std::vector<Method>& methods) {
  return {Rule::Kind::needs_method, terms_of(methods)};
}

Rule needs(Terms one_of, const char* reason) {
  return {Rule::Kind::needs_one_of, std::move(one_of), reason};
}

Rule excludes(Terms others, const char* reason, const char* advice) {
  return {Rule::Kind::excludes, std::move(others), reason, advice};
}

class Table {
 public:
  explicit Table(Request& request) : request_(request), simplify_(request.simplify) {
    add_targets();
    add_levels();
    add_features();
    add_other_commands();
    add_what_stays();
    add_elements();
    add_engineering();
    add_textures();
    add_files();
    add_methods();
    add_patches();
    add_edge_collapse();
  }

  std::vector<Option> take() { return std::move(options_); }

 private:
  void add(unsigned jobs, std::vector<Option> options) {
    for (Option& option : options) {
      option.jobs = jobs;
      option.topic = topic_;
      options_.push_back(std::move(option));
    }
  }

  void add_targets() {
    topic_ = "Options";
    add(count_jobs | extract_command,
        {{"faces", a_count, &simplify_.faces, "Leave at most this many faces"}});
    add(count_jobs, {{"ratio", a_share, &simplify_.ratio,
                      "Leave at most this share of the faces, as 0.1 or 10%"}});
    add(count_jobs | lods_call, {{"error",
                                  a_length,
                                  &simplify_.error,
                                  "Move no point farther than this, and prove it",
                                  "",
                                  {only({Method::quadric, Method::gh97, Method::gh98,
                                         Method::energy, Method::greedy_cuts})}}});
    add(method_jobs,
        {choice<Effort>(
             "effort", simplify_.effort,
             {{"fast", Effort::fast}, {"balanced", Effort::balanced}, {"best", Effort::best}},
             "Trade time against error", "",
             {quadrics_.about("effort fast"), collapses_.about("effort best"),
              whole_mesh_.about("effort best"), collapses_alone_.about("effort best")}),
         {"cad",
          flag,
          &simplify_.cad,
          "Keep a CAD part's planes, sharp edges and bores",
          "",
          {quadrics_, whole_mesh_, collapses_alone_, own_scheduler_, never_intersects_}},
         choice<Topology>(
             "topology", simplify_.topology, {{"keep", Topology::keep}, {"free", Topology::free}},
             "With free, small parts may go and gaps may close", "",
             {quadrics_, whole_mesh_, removes_parts_, renumbers_, own_scheduler_,
              excludes(
                  {"cad", "feature-angle", "seams keep", "min-angle", "max-edge", "map", "maps"},
                  "it may replace the whole surface",
                  "simplify with --topology free first, and run the other on its result")})});
    add(simplify_command | lods_command,
        {{"explain", flag, &request_.explain, "Also print the plan of the run, in plain words"}});
  }

  void add_levels() {
    Lod_options& levels = request_.levels;
    const auto instead_of = [](Terms others) {
      return excludes(std::move(others), "each sets the sizes of the levels", "give only one list");
    };
    add(chain_jobs,
        {{"ratios",
          a_share,
          &levels.ratios,
          "The share of the faces in each level",
          "1,0.4,0.15,0.05",
          {instead_of({"faces", "densities"})}},
         {"faces", a_count, &levels.faces, "The number of faces in each level"},
         {"densities",
          {Syntax::real, "X", Range{0, unbounded, false}},
          &levels.densities,
          "The faces a square metre in each level",
          "",
          {instead_of({"faces"})}},
         {"errors",
          a_length,
          &levels.errors,
          "A certified error for each level, alone or with its count",
          "",
          {excludes({"error"}, "the levels set the errors", "give only the list")}},
         {"single-file", flag, &request_.single_file, "Write one glTF or GLB with MSFT_lod"},
         {"screen-height", a_count, &levels.screen_height,
          "The screen's height in pixels, for viewing distances"},
         {"field-of-view",
          {Syntax::real, "DEGREES", Range{0, 180, false, false}},
          &levels.field_of_view_degrees,
          "The vertical angle of view, for viewing distances"}});
    add(lods_command, {{"format",
                        {Syntax::text, "EXT"},
                        &request_.format,
                        "For a folder: the extension to write",
                        "each file's own"}});
  }

  void add_features() {
    Defeature_options& features = request_.features;
    add(feature_jobs,
        {{"size", a_length, &request_.feature_size, "Remove features of a smaller diameter"},
         {"blends", a_length, &features.blends,
          "Remove fillets of a smaller radius and chamfers of a smaller width"},
         {"hole-size", a_length, &features.hole_size, "Take this in place of --size for holes"},
         {"cavity-size", a_length, &features.cavity_size,
          "Take this in place of --size for cavities"},
         {"bump-size", a_length, &features.bump_size, "Take this in place of --size for bumps"},
         {"only",
          a_word,
          &request_.feature_kinds,
          "Remove only these kinds",
          "all three",
          {},
          {"holes", "bumps", "cavities"}},
         {"max-depth", a_length, &features.max_depth, "Keep holes and cavities that are deeper"},
         {"max-height", a_length, &features.max_height, "Keep bumps that are higher"},
         {"keep", an_id, &features.keep, "Keep these features"},
         {"remove", an_id, &features.remove, "Remove these features, whatever their size"},
         {"planar-tolerance", a_length, &features.planar_tolerance,
          "What still counts as flat or straight", "the file's rounding"},
         {"retriangulate", toggle, &features.retriangulate,
          "Give planar faces as few triangles as their outlines allow"}});
    add(defeature_command, {{"list", flag, &request_.list, "Print the features, and write no OUT"},
                            {"colored", a_ply_file, &request_.colored,
                             "Write the input with its features in colour"}});
  }

  void add_other_commands() {
    add(tileset_jobs, {{"tile-faces",
                        {Syntax::count, "N", Range{16, 1e7}},
                        &request_.tile_faces,
                        "The most faces of a tile"},
                       {"origin",
                        {Syntax::triple, "LAT,LON,HEIGHT"},
                        &request_.origin,
                        "Put the model's zero at this place on the globe, in degrees and metres"}});
    add(progressive_command, {{"bits",
                               {Syntax::count, "N", Range{8, 32}},
                               &request_.progressive.position_bits,
                               "Round positions to this many bits",
                               "lossless"}});
    add(extract_command, {{"morph-to", a_count, &request_.morph_to,
                           "Add a morph target that leads to the level with this many faces"}});
    add(convert_command, {{"normals", an_angle, &request_.crease_angle,
                           "Make new normals, with creases above this angle"}});
    add(segment_command, {{"method",
                           a_word,
                           &request_.segmentation,
                           "What the colours show",
                           "spbm",
                           {},
                           {"spbm", "face-clustering", "surfaces"}}});
    add(compare_command | compare_call,
        {{"samples",
          {Syntax::count, "N", Range{1, 1e8}},
          &request_.compare.samples,
          "The number of points on each surface"},
         {"images", flag, &request_.compare.images, "Also compare renderings from 24 sides"}});
    add(compare_command | compare_call | read_call,
        {{"time",
          {Syntax::real, "SECONDS"},
          &request_.reading.time,
          "Pose a glTF scene at this time of an animation"},
         {"animation",
          {Syntax::index, "N"},
          &request_.reading.animation,
          "Which animation that is, counted from 0"}});
    add(lods_command | defeature_command | segment_command | compare_command,
        {{"picture",
          {Syntax::text, "OUT.png"},
          &request_.picture,
          "Draw the result into this file"},
         {"view",
          {Syntax::triple, "X,Y,Z"},
          &request_.view,
          "The direction from which the picture looks",
          "",
          {needs({"picture"}, "it only turns that picture")}}});
  }

  void add_what_stays() {
    topic_ = "What stays, and what goes";
    add(method_jobs,
        {{"error-attribute",
          a_name,
          &simplify_.error_attribute,
          "A vertex attribute that lowers --error where it is less",
          "",
          {needs({"error", "errors"}, "that is its upper limit")}},
         {"importance",
          a_name,
          &simplify_.importance,
          "A vertex attribute: errors near a vertex count that many times",
          "",
          {quadrics_}},
         {"lock-border", flag, &simplify_.lock_border, "Keep open borders exactly"},
         {"intersection-free",
          toggle,
          &simplify_.intersection_free,
          "Let no faces come to intersect",
          "on with --effort best, and with --error on a mesh that has no intersections",
          {collapses_.about("intersection-free")}},
         {"drop-hidden",
          flag,
          &simplify_.drop_hidden,
          "Remove what cannot be seen from outside through an opening of 1%",
          "",
          {whole_mesh_, removes_parts_, renumbers_}}});
    add(method_jobs | defeature_call, {{"drop-parts",
                                        a_length,
                                        &request_.drop_parts,
                                        "Remove separate pieces smaller than this",
                                        "",
                                        {whole_mesh_, renumbers_}}});
  }

  void add_elements() {
    add(array_jobs, {{"locked-vertices",
                      elements,
                      &simplify_.locked_vertices,
                      "Keep these vertices exactly",
                      "",
                      {whole_mesh_}},
                     {"constrained-edges",
                      edges,
                      &simplify_.constrained_edges,
                      "Keep these edges exactly",
                      "",
                      {collapses_, whole_mesh_}},
                     {"feature-edges",
                      edges,
                      &simplify_.feature_edges,
                      "Let the curves that these edges form only shorten",
                      "",
                      {collapses_, whole_mesh_}},
                     {"region",
                      elements,
                      &simplify_.region,
                      "Change only these faces",
                      "",
                      {collapses_, whole_mesh_}}});
    add(0, {{"policy",
             flag,
             &simplify_.policy,
             "One's own cost and placement",
             "",
             {quadrics_, needs({on_a_face_graph}, "welding renumbers the vertices of other meshes"),
              excludes({"effort best", "importance"}, "it is the only measure of an edge's cost",
                       "leave the other out, or build it into the policy"),
              excludes({"engine cgal"}, "CGAL's scheduler has policies of its own",
                       "pass those to edge_collapse")}}});
  }

  void add_engineering() {
    topic_ = "Simulation and collision";
    const Rule memoryless =
        excludes({"no-memoryless"}, "the vertices that it adds have no history to sum",
                 "leave --no-memoryless out");
    const Rule refines_remeshing = needs({"min-angle", "max-edge"}, "only remeshing splits edges");
    const Rule sets_the_count =
        excludes({"faces", "ratio", "ratios", "densities"},
                 "the length of the edges sets the count", "give --error in place of the count");
    add(method_jobs,
        {{"enclose",
          flag,
          &simplify_.enclose,
          "Make a hull that contains the input solid",
          "",
          {quadrics_, whole_mesh_, collapses_alone_, own_scheduler_, never_intersects_,
           excludes({"lock-border"}, "a hull of an open mesh has no border",
                    "leave --lock-border out")
               .unless({"topology keep"})}},
         {"min-angle",
          {Syntax::real, "DEGREES", Range{0, 35, false}},
          &simplify_.min_angle,
          "Remesh toward no smaller angle, within the count or --error (without either, 0.1%)",
          "",
          {quadrics_, whole_mesh_, collapses_alone_, own_scheduler_, memoryless}},
         {"max-edge",
          a_positive_length,
          &simplify_.max_edge,
          "Remesh until no edge is longer, within --error (without it, 0.1%)",
          "",
          {quadrics_, whole_mesh_, collapses_alone_, own_scheduler_, memoryless,
           excludes({"faces", "ratio", "ratios", "densities"},
                    "the length of the edges sets the count",
                    "give --error in place of the count, or --min-angle in place of --max-edge")}},
         {"face-size",
          {Syntax::named_length, "NAME=LENGTH", a_positive_length.range},
          &simplify_.face_sizes,
          "Remesh until no edge on the faces of this name is longer",
          "",
          {refines_remeshing, sets_the_count}},
         {"size-attribute",
          a_name,
          &simplify_.size_attribute,
          "A vertex attribute that lowers the longest edge where it is above zero",
          "",
          {refines_remeshing, sets_the_count}}});
  }

  void add_textures() {
    topic_ = "Textures";
    add(looks_jobs,
        {{"bake",
          flag,
          &request_.bake,
          "Simplify free of seams, and bake new textures",
          "",
          {excludes({"seams keep"}, "it lays out new seams", "leave --seams keep out"),
           excludes({"fill-textures"}, "it replaces the old textures by ones that are filled",
                    "leave --fill-textures out")}},
         {"texture-size",
          {Syntax::count, "N", Range{16, 16384}},
          &request_.texture_size,
          "Bake into one page of this many texels a side",
          "as many pages as the source's texels and the faces kept call for",
          {needs({"bake"}, "other runs keep their textures")}},
         {"fill-textures",
          flag,
          &request_.fill_textures,
          "Fill the texels that the model does not use",
          "",
          {whole_mesh_}}});
  }

  void add_files() {
    topic_ = "Files";
    const std::vector<Rule> of_maps{whole_mesh_, collapses_alone_};
    add(writing_jobs, {{"ascii", flag, &request_.writing.ascii, "Write PLY or STL as text"}});
    add(writing_jobs | tileset_jobs,
        {choice<Compression>("compress", request_.writing.compression,
                             {{"none", Compression::none},
                              {"meshopt", Compression::meshopt},
                              {"draco", Compression::draco}},
                             "Compress the geometry of a glTF file",
                             "as the input for simplify, lods and Python; else none"),
         choice<std::optional<Texture_format>>("texture-format", request_.writing.texture_format,
                                               {{"png", Texture_format::png},
                                                {"jpeg", Texture_format::jpeg},
                                                {"webp", Texture_format::webp}},
                                               "The format of the images", "as the input")});
    const std::vector<std::pair<std::string, std::optional<double>>> units{
        {"m", 1}, {"cm", 0.01}, {"mm", 0.001}, {"in", 0.0254}, {"ft", 0.3048}};
    add(writing_jobs | tileset_jobs | progressive_command | compare_command | compare_call,
        {choice<std::optional<double>>("unit", request_.frame.meters_per_unit, units,
                                       "The unit of an input that names none", "m"),
         choice<bool>("up", request_.frame.z_up, {{"y", false}, {"z", true}},
                      "The up axis of an input that names none")});
    add(writing_jobs,
        {choice<std::optional<double>>("to-unit", request_.writing.meters_per_unit, units,
                                       "Convert the output to this unit",
                                       "m for glTF, and mm for STL from 3MF or STEP"),
         choice<std::optional<bool>>("to-up", request_.writing.z_up, {{"y", false}, {"z", true}},
                                     "Turn the output so that this axis is up",
                                     "y for glTF, and z for 3MF from glTF")});
    add(reading_jobs,
        {{"tessellation", a_length, &request_.tessellation,
          "For STEP: how far triangles may lie from its faces", "a fifth of --error, or 0.02%"},
         {"fuse",
          flag,
          &request_.reading.fuse,
          "For STEP: unite the solids, as a volume mesher needs",
          "",
          {whole_mesh_}}});
    add(method_jobs | defeature_call | convert_command | info_command,
        {{"weld",
          {Syntax::tolerance, "LENGTH|off", Range{}},
          &simplify_.weld,
          "Close cracks up to this width",
          "the file's rounding",
          {whole_mesh_.unless({"weld 0"})}}});
    add(simplify_command,
        {{"map", a_ply_file, &request_.map,
          "Save where each vertex of the input lies on the result, and back", "", of_maps}});
    add(lods_command, {{"map", a_folder, &request_.map,
                        "Save the maps between each level and the one before it"}});
    add(array_jobs,
        {{"maps", flag, &simplify_.maps,
          "Return where each vertex of the input lies on the result, and back", "", of_maps}});
    topic_ = "Large meshes";
    add(simplify_command | tileset_jobs,
        {{"memory",
          {Syntax::bytes, "SIZE"},
          &request_.memory,
          "Stay under this much, as in 1G",
          "three quarters of what there is"},
         {"scratch", a_folder, &request_.scratch, "Where the files of unfinished work go",
          "beside the output"}});
  }

  void add_methods() {
    topic_ = "Methods";
    std::vector<std::pair<std::string, Method>> methods;
    methods.reserve(all_methods.size());
    for (const Method method : all_methods) methods.emplace_back(to_string(method), method);
    const Terms by_quadrics = quadrics_.others;
    add(method_jobs,
        {choice<Method>(
             "method", simplify_.method, methods, "The method", "",
             {whole_mesh_.unless(by_quadrics), collapses_alone_.unless(collapses_.others),
              keeps_manifolds_.about("method vertex-clustering")}),
         {"plain",
          flag,
          &simplify_.plain,
          "Run the method as its paper has it",
          "",
          {whole_mesh_, excludes({"effort fast", "effort best", "fit", "policy"},
                                 "the papers have no such step", "leave one of the two out")}},
         choice<Engine>("engine", simplify_.engine,
                        {{"parallel", Engine::parallel}, {"cgal", Engine::cgal}},
                        "Whose scheduler orders the collapses", "", {quadrics_, whole_mesh_}),
         {"feature-angle",
          an_angle,
          &simplify_.feature_angle,
          "Edges that bend by more than this form curves, which only shorten",
          "45 for decimate",
          {only({Method::quadric, Method::gh97, Method::gh98, Method::energy, Method::decimate}),
           whole_mesh_}}});
    add(method_jobs | tileset_jobs | defeature_call | compare_command | compare_call,
        {{"threads", a_count, &simplify_.threads,
          "Use at most this many threads; the result is the same", "every core"}});
    topic_ = "vertex-clustering";
    const Rule grid = only({Method::vertex_clustering});
    add(method_jobs, {{"cell-size",
                       a_positive_length,
                       &simplify_.cell_size,
                       "The side of a cell, in place of a face count",
                       "",
                       {grid, excludes({"faces", "ratio"}, "the size of a cell sets the count",
                                       "give only one of the two")}},
                      choice<Representative>("representative", simplify_.representative,
                                             {{"quadric", Representative::quadric},
                                              {"weighted", Representative::weighted}},
                                             "The vertex that stands for a cell", "", {grid})});
  }

  void add_patches() {
    topic_ = "spbm and face-clustering";
    Patch_options& patches = simplify_.patches;
    const Rule spbm = only({Method::spbm});
    const Rule clusters = only({Method::face_clustering});
    const Rule both = only({Method::spbm, Method::face_clustering});
    add(method_jobs | segment_command,
        {{"patch-angle",
          an_angle,
          &patches.patch_angle,
          "The widest angle between a face and its patch",
          "25",
          {spbm}},
         {"neighbour-angle",
          an_angle,
          &patches.neighbour_angle,
          "The widest angle between a face and its neighbour",
          "20",
          {spbm}},
         {"notch-angle",
          an_angle,
          &patches.notch_angle,
          "Both angles, for a face that has two edges on the patch",
          "90",
          {spbm}},
         {"chain-tolerance",
          a_length,
          &patches.chain_tolerance,
          "How far the outlines of patches may move",
          "0.5%",
          {both}},
         {"planar",
          flag,
          &patches.planar,
          "Make only patches that are flat within the file's rounding",
          "",
          {spbm, excludes({"patch-angle", "neighbour-angle", "notch-angle"},
                          "a flat patch has no angles", "set --chain-tolerance instead")}},
         {"clusters", a_count, &patches.clusters, "The number of clusters", "", {clusters}},
         {"orientation-weight",
          a_weight,
          &simplify_.cluster_weights.orientation,
          "The weight of like normals in a cluster",
          "",
          {clusters}},
         {"compactness-weight",
          a_weight,
          &simplify_.cluster_weights.compactness,
          "The weight of round clusters",
          "",
          {clusters}}});
    add(0, {{"patches.plain", flag, &patches.plain, "Mesh patches as the paper does", "", {both}}});
  }

  void add_edge_collapse() {
    topic_ = "Edge collapse";
    const Rule as_garland_and_heckbert =
        excludes({"plain"}, "Garland and Heckbert sum their quadrics and let the volume change",
                 "leave one of the two out")
            .unless(terms_of({Method::quadric, Method::spbm, Method::face_clustering,
                              Method::greedy_cuts, Method::energy, Method::decimate,
                              Method::vertex_clustering}));
    const char* merges_anywhere = "merged pairs may pass through other faces";
    add(method_jobs,
        {{"pair-distance",
          a_length,
          &simplify_.pair_distance,
          "Let vertices this close merge, so that parts fuse",
          "",
          {collapses_, whole_mesh_, collapses_alone_, keeps_manifolds_,
           excludes({"constrained-edges", "feature-edges", "feature-angle", "region"},
                    "merging pairs renumbers the edges", "lock the vertices that must stay"),
           excludes({"error", "errors", "intersection-free"}, merges_anywhere,
                    "use --topology free, which also fuses parts"),
           excludes({"effort best"}, merges_anywhere, "add --no-intersection-free")
               .unless({"no-intersection-free"})}},
         {"memoryless",
          toggle,
          &simplify_.memoryless,
          "Judge each collapse against the current mesh",
          "",
          {quadrics_, as_garland_and_heckbert.about("memoryless")}},
         {"preserve-volume",
          toggle,
          &simplify_.preserve_volume,
          "Keep the enclosed volume at each collapse",
          "",
          {collapses_, as_garland_and_heckbert.about("preserve-volume")}},
         choice<Seams>(
             "seams", simplify_.seams,
             {{"auto", Seams::automatic}, {"keep", Seams::keep}, {"ignore", Seams::ignore}},
             "How firmly seams hold their course", "", {collapses_}),
         {"fit",
          toggle,
          &simplify_.fit,
          "Fit the result to the original surface",
          "on, except with --effort fast",
          {collapses_.about("fit"), collapses_alone_.about("fit")}}});
    Weights& weights = simplify_.weights;
    const auto of_attributes = [](const char* name, double& weight, const char* help) {
      const Rule rule = only({Method::quadric, Method::gh98, Method::energy});
      return Option{name, a_weight, &weight, help, "", {rule.unless({name + std::string(" 0")})}};
    };
    add(method_jobs,
        {{"border-weight",
          a_weight,
          &weights.border,
          "The weight of open borders",
          "",
          {collapses_}},
         {"seam-weight",
          a_weight,
          &weights.seam,
          "The weight of creases, seams and borders between materials",
          "",
          {collapses_}},
         of_attributes("color-weight", weights.color, "The weight of colours"),
         of_attributes("normal-weight", weights.normal, "The weight of normals"),
         of_attributes("uv-weight", weights.texcoord, "The weight of texture coordinates"),
         of_attributes("scalar-weight", weights.scalar, "The weight of other attributes")});
    add(method_jobs | defeature_call, {{"attribute-weight",
                                        {Syntax::named_weight, "NAME=X", a_weight.range},
                                        &request_.attribute_weights,
                                        "The weight of one attribute, as `info` names it",
                                        "",
                                        {collapses_, whole_mesh_}}});
  }

  // The rules that several options share.
  const Rule quadrics_ = only({Method::quadric, Method::gh97, Method::gh98});
  const Rule collapses_ = only({Method::quadric, Method::gh97, Method::gh98, Method::energy});
  const Rule whole_mesh_ = excludes({out_of_core}, "it needs the whole mesh at once",
                                    "raise --memory, or first reduce the mesh without it");
  const Rule collapses_alone_ =
      excludes({in_a_progressive_mesh}, "that records edge collapses and nothing else",
               "use it with simplify or lods");
  const Rule removes_parts_ =
      excludes({in_a_progressive_mesh, on_a_face_graph}, "it removes whole parts",
               "first run it with simplify on a file, a Scene or an Indexed_mesh");
  const Rule keeps_manifolds_ =
      excludes({on_a_face_graph}, "its result may not be a manifold", "use an Indexed_mesh");
  const Rule renumbers_ =
      excludes({"locked-vertices", "constrained-edges", "feature-edges", "region"},
               "it renumbers the mesh", "run it first, and name the elements of its result");
  const Rule own_scheduler_ =
      excludes({"plain", "engine cgal", "policy", "pair-distance"},
               "it builds on Whittle's own scheduler and costs", "leave the latter out");
  const Rule never_intersects_ =
      excludes({"no-intersection-free"}, "its result must be a valid solid",
               "leave --no-intersection-free out");

  Request& request_;
  Simplify_options& simplify_;
  const char* topic_ = "";
  std::vector<Option> options_;
};

}  // namespace

std::vector<Option> option_table(Request& request) { return Table(request).take(); }

}  // namespace whittle::internal
