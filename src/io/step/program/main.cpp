// SPDX-License-Identifier: GPL-3.0-or-later
// whittle-step FILE REQUEST...: prints the parts of a STEP file as triangles, in CBOR. The request
// is in JSON, and may be cut into several words. Both are for step_reader.cpp alone.
#include <Standard_Failure.hxx>
#include <algorithm>
#include <cmath>
#include <cstdio>
#include <numeric>
#include <sstream>

#include "io/step/program/body_mesh.h"
#include "io/step/program/booleans.h"
#include "io/step/program/removal.h"
#include "system/trial_process.h"

namespace whittle::step {
namespace {

using Json = nlohmann::json;

/// A finer share of the diagonal would take hours.
constexpr double finest_tessellation = 1e-7;
/// Of the diagonal. Exporters round placements, so solids that are meant to touch miss by this.
constexpr double widest_contact_gap = 1e-6;

/// The triangles are to lie within a length, and within a share of the diagonal. Of those two, one
/// that is zero does not count.
double limit_for(const Json& request, double diagonal) {
  const double length = request["length"];
  const double share = request["share"];
  return std::max(std::min(length > 0 ? length : HUGE_VAL, share > 0 ? share * diagonal : HUGE_VAL),
                  finest_tessellation * diagonal);
}

Json to_json(const Node& node) {
  Json columns;
  for (int column = 1; column <= 4; ++column)
    columns.push_back(
        {node.local.Value(1, column), node.local.Value(2, column), node.local.Value(3, column)});
  return {{"name", node.name},
          {"parent", node.parent ? Json(*node.parent) : Json()},
          {"local", columns}};
}

Json tessellate(const char* path, const Json& request) {
  Model model = read_model(path);
  if (request["fuse"] == true || request["share_walls"] == true) keep_only_solids(model);
  const double diagonal = diagonal_of(model);
  if (request["fuse"] == true) fuse(model);
  std::vector<Unwanted_feature> features;
  for (const Json& own : request["remove"])
    features.push_back({own["faces"], own["size"], own["is_obstacle"]});
  const bool is_out_of_time = remove_features(model, features);
  if (request["share_walls"] == true) share_walls(model, widest_contact_gap * diagonal);
  mesh_roughly(model, limit_for(request, diagonal));
  const double limit = limit_for(request, std::min(diagonal, diagonal_of(model)));

  Json result{{"tessellation", limit}, {"is_out_of_time", is_out_of_time}};
  for (const Node& node : model.nodes) result["nodes"].push_back(to_json(node));
  for (const Body& body : model.bodies)
    result["parts"].push_back(mesh_of(body, limit, model.warnings));
  result["warnings"] = model.warnings;
  return result;
}

}  // namespace
}  // namespace whittle::step

// NOLINTNEXTLINE(bugprone-exception-escape): the reader takes any other end for a failure
int main(int argc, char** argv) {
  using namespace whittle::step;
  if (argc < 3) return 2;
  // OpenCASCADE prints too, so the result gets the output to itself.
  std::FILE* output = whittle::internal::take_standard_output();
  if (output == nullptr) return 1;
  Json result;
  try {
    result =
        tessellate(argv[1], Json::parse(std::accumulate(argv + 2, argv + argc, std::string())));
  } catch (const Standard_Failure& error) {
    std::ostringstream message;
    message << "OpenCASCADE failed on it: " << error;
    result = {{"error", message.str()}};
  } catch (const std::exception& error) {
    result = {{"error", error.what()}};
  }
  const std::vector<std::uint8_t> bytes = Json::to_cbor(result);
  return std::fwrite(bytes.data(), 1, bytes.size(), output) == bytes.size() &&
                 std::fclose(output) == 0
             ? 0
             : 1;
}
