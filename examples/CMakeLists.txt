add_examples(example ${CMAKE_CURRENT_SOURCE_DIR} building_blocks cgal_certified cgal_policies line_quadric
             research_job simplify_polyhedron simplify_surface_mesh)
