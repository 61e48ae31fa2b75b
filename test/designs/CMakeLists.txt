add_executable(make_designs make_designs.cpp)
whittle_settings(make_designs)
target_compile_options(make_designs PRIVATE -O0)
whittle_use_occt(make_designs)
target_link_libraries(make_designs PRIVATE TKXDESTEP TKXCAF TKXSBase TKSTEP TKLCAF TKCDF TKFillet TKOffset TKBO TKPrim TKShHealing
                                           TKTopAlgo TKBRep TKG3d TKMath TKernel)
add_custom_command(TARGET make_designs POST_BUILD COMMAND make_designs ${PROJECT_BINARY_DIR}/designs > designs.log)
