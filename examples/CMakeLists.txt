add_examples(example ${CMAKE_CURRENT_SOURCE_DIR})
