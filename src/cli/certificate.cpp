// SPDX-License-Identifier: GPL-3.0-or-later
#include "cli/certificate.h"

#include <fmt/format.h>

#include <cmath>

#include "cli/terminal.h"

namespace whittle::cli {
namespace {

/// To four digits, so that a bound is still one as printed.
double rounded_up(double bound) {
  if (!(bound > 0)) return bound;
  const double unit = std::pow(10.0, std::floor(std::log10(bound)) - 3);
  return std::ceil(bound / unit) * unit;
}

}  // namespace

void describe_certificate(const Report& report, Json& json, std::string& text) {
  if (!report.certified_error || !report.certificate) return;
  const Certificate& own = *report.certificate;
  json["certified_error"] = *report.certified_error;
  Json& fields = json["certificate"] = {{"measured_from", own.measured_from},
                                        {"proved", own.proved},
                                        {"measured", own.measured},
                                        {"is_two_sided", own.is_two_sided},
                                        {"holds_outlines", own.holds_outlines},
                                        {"poses", own.poses},
                                        {"attribute_errors", Json::array()}};
  text += fmt::format("certified error: {:.4g}\n", rounded_up(*report.certified_error));
  if (own.measured_from[0] == "exact_part")
    text += fmt::format(
        "  from the exact part: {:.4g} is measured from there to its triangles, and {:.4g} is "
        "proved from those\n",
        own.measured, own.proved);
  if (own.poses.size() == 1) text += fmt::format("  also with {}\n", own.poses[0]);
  if (own.poses.size() > 1)
    text += fmt::format("  in the default pose and {} more, from {} to {}\n", own.poses.size(),
                        own.poses.front(), own.poses.back());
  for (const Attribute_error& attribute : own.attribute_errors) {
    fields["attribute_errors"].push_back({{"name", attribute.name},
                                          {"error", attribute.error},
                                          {"allowed", attribute.allowed},
                                          {"is_measured", true}});
    text += fmt::format("  {}: measured error {:.3g}, where {:.3g} is allowed\n",
                        printable(attribute.name), attribute.error, attribute.allowed);
  }
}

}  // namespace whittle::cli
