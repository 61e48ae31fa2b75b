// SPDX-License-Identifier: GPL-3.0-or-later
#include "support/checks.h"
#include "whittle/internal/collapse_session.h"
#include "whittle/progressive.h"
#include "whittle/scene.h"

namespace whittle::test {
namespace {

TEST(Options, every_job_refuses_a_weld_wider_than_the_error) {
  const Indexed_mesh cracked = together(plane(4), moved(plane(4), [](const Vec3& p) {
                                          return p + Vec3{1.01, 0, 0};
                                        }));
  Simplify_options options;
  options.weld = Length::units(0.02);
  options.error = Length::units(0.001);
  EXPECT_THAT(message_of<Option_error>([&] { simplified(cracked, options); }),
              HasSubstr("welding"));
  EXPECT_THAT(message_of<Option_error>([&] { make_progressive(Scene(cracked), options); }),
              HasSubstr("welding"));
}

TEST(Options, the_policies_check_theirs) {
  const Indexed_mesh mesh = sphere(2);
  const auto refusal = [&](const std::function<void(Collapse_options&)>& change) {
    Collapse_options options;
    change(options);
    return message_of<Option_error>([&] {
      open_session({mesh.positions, mesh.triangles, {}, {}, {}, {}}, options);
    });
  };
  EXPECT_THAT(refusal([](auto& o) { o.error = Length::units(-1); }), HasSubstr("not negative"));
  EXPECT_THAT(refusal([](auto& o) { o.error_attribute = "t"; }), HasSubstr("needs --error"));
  EXPECT_THAT(refusal([](auto& o) { o.method = Method::spbm; }), HasSubstr("no policies"));
  EXPECT_THAT(refusal([](auto& o) { o.locked_vertices = {999}; }), HasSubstr("out of range"));
  EXPECT_EQ(refusal([](auto& o) { o.method = Method::gh98; }), "nothing was thrown");
}

TEST(Options, gh97_refuses_weights_of_attributes_in_the_library) {
  Indexed_mesh mesh = sphere(4);
  add_attribute(mesh, "t", Attribute_kind::scalar, [](const Vec3& p) { return std::vector{p[0]}; });
  Simplify_options options = to_faces(20, Method::gh97);
  options.weights.color = 1;
  EXPECT_THROW(simplified(mesh, options), Option_error);
  options.weights.color = 0;
  EXPECT_NO_THROW(simplified(mesh, options));
  mesh.attributes[0].weight = 1;
  EXPECT_THROW(simplified(mesh, options), Option_error);
}

}  // namespace

}  // namespace whittle::test
