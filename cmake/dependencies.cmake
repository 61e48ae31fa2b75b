# A compiler that brings its own C library, as conda's do, cannot use the machine's headers and libraries.
if(NOT "/usr/include" IN_LIST CMAKE_CXX_IMPLICIT_INCLUDE_DIRECTORIES AND CMAKE_SYSTEM_NAME STREQUAL Linux
   AND NOT CMAKE_CROSSCOMPILING AND NOT CMAKE_FIND_ROOT_PATH)
  list(APPEND CMAKE_IGNORE_PREFIX_PATH / /usr /usr/local)
endif()

set(CGAL_DO_NOT_WARN_ABOUT_CMAKE_BUILD_TYPE TRUE)
set(CGAL_DATA_DIR unused)
find_package(CGAL REQUIRED)
if(CGAL_VERSION VERSION_LESS 5.5)
  message(FATAL_ERROR "Whittle needs CGAL 5.5 or later, not ${CGAL_VERSION}")
endif()
find_package(Eigen3 REQUIRED NO_MODULE)
find_package(TBB REQUIRED CONFIG)
find_package(hwy REQUIRED CONFIG)
find_package(fmt REQUIRED)
find_package(tsl-robin-map REQUIRED)
if(WHITTLE_CORE_ONLY)
  return()
endif()

find_package(FastFloat REQUIRED)
find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(Threads REQUIRED)

# The libraries of the formats are linked by their paths, so that a user of the installed package has none to find.
set(format_libraries)
set(format_include_dirs)
# Where GNU libiconv is installed, its header hides that of the C library, which FindIconv overlooks.
find_library(WHITTLE_ICONV_LIBRARY iconv)
if(WHITTLE_ICONV_LIBRARY)
  list(APPEND format_libraries ${WHITTLE_ICONV_LIBRARY})
endif()

function(whittle_required_library NAME library header)
  find_library(WHITTLE_${NAME}_LIBRARY ${library} REQUIRED)
  find_path(WHITTLE_${NAME}_INCLUDE_DIR ${header} REQUIRED)
  set(format_libraries ${format_libraries} ${WHITTLE_${NAME}_LIBRARY} PARENT_SCOPE)
  set(format_include_dirs ${format_include_dirs} ${WHITTLE_${NAME}_INCLUDE_DIR} PARENT_SCOPE)
endfunction()

whittle_required_library(ZSTD zstd zstd.h)
whittle_required_library(MESHOPT meshoptimizer meshoptimizer.h)
whittle_required_library(PNG png png.h)
whittle_required_library(JPEG turbojpeg turbojpeg.h)
whittle_required_library(XML pugixml pugixml.hpp)

# Sets WHITTLE_HAS_<NAME>, and <NAME>_libraries. A version is right if the PROBE, which uses its newest feature that
# Whittle needs, compiles and links. Each of the LIBRARIES may list other names, after commas.
function(whittle_optional_format NAME)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "FORMAT;NEEDS;HEADER;FOLDER;PROBE" LIBRARIES)
  option(WHITTLE_WITH_${NAME} "Support ${arg_FORMAT}, if ${arg_NEEDS} is found" ON)
  set(WHITTLE_HAS_${NAME} OFF PARENT_SCOPE)
  if(NOT WHITTLE_WITH_${NAME})
    message(STATUS "Whittle: ${arg_FORMAT} is off, as asked")
    return()
  endif()
  find_path(WHITTLE_${NAME}_INCLUDE_DIR ${arg_HEADER} PATH_SUFFIXES ${arg_FOLDER})
  set(libraries)
  foreach(names IN LISTS arg_LIBRARIES)
    string(REPLACE "," ";" names ${names})
    list(GET names 0 name)
    find_library(WHITTLE_${name}_PATH NAMES ${names} NAMES_PER_DIR)
    list(APPEND libraries ${WHITTLE_${name}_PATH})
  endforeach()
  if(NOT WHITTLE_${NAME}_INCLUDE_DIR)
    message(STATUS "Whittle: ${arg_FORMAT} is off, since ${arg_NEEDS} was not found")
    return()
  endif()
  # Only a success is remembered, so that installing the right version is enough.
  if(NOT WHITTLE_${NAME}_WORKS AND NOT libraries MATCHES NOTFOUND)
    set(probe ${CMAKE_CURRENT_BINARY_DIR}/probes/${NAME})
    file(WRITE ${probe}.cpp "#include <${arg_HEADER}>\nint main() { ${arg_PROBE}; }\n")
    try_compile(WHITTLE_${NAME}_WORKS ${probe} ${probe}.cpp CXX_STANDARD 17 LINK_LIBRARIES ${libraries}
                CMAKE_FLAGS -DINCLUDE_DIRECTORIES=${WHITTLE_${NAME}_INCLUDE_DIR})
  endif()
  if(NOT WHITTLE_${NAME}_WORKS)
    message(STATUS "Whittle: ${arg_FORMAT} is off, since what is in ${WHITTLE_${NAME}_INCLUDE_DIR} is not ${arg_NEEDS}")
    return()
  endif()
  set(WHITTLE_HAS_${NAME} ON PARENT_SCOPE)
  set(${NAME}_libraries ${libraries} PARENT_SCOPE)
endfunction()

whittle_optional_format(3MF FORMAT 3MF NEEDS "libzip 1.0 or later" HEADER zip.h LIBRARIES zip
                        PROBE "zip_file_set_dostime(nullptr, 0, 0, 0, 0)")
whittle_optional_format(DRACO FORMAT Draco NEEDS "Draco 1.3 or later" HEADER draco/compression/expert_encode.h
                        LIBRARIES draco PROBE "draco::Mesh mesh; draco::ExpertEncoder(mesh).SetTrackEncodedProperties(true)")
whittle_optional_format(WEBP FORMAT WebP NEEDS "libwebp 0.5 or later" HEADER webp/encode.h LIBRARIES webp
                        PROBE "WebPConfig config; config.exact = WebPConfigInit(&config)")
whittle_optional_format(OTHER_IMAGES FORMAT TGA/BMP/GIF/PNM/PSD/HDR NEEDS "stb_image 2.17 or later"
                        HEADER stb/stb_image.h LIBRARIES stb PROBE "stbi_is_16_bit_from_memory(nullptr, 0)")
# OpenCASCADE 7.8 joined its three libraries for STEP into one.
whittle_optional_format(STEP FORMAT STEP NEEDS "OpenCASCADE 7.6 or later" HEADER Poly_Triangulation.hxx FOLDER opencascade
                        LIBRARIES TKXDESTEP,TKDESTEP TKSTEP,TKDESTEP TKSTEPBase,TKDESTEP TKXCAF TKXSBase TKLCAF TKCDF TKBO
                                  TKFillet TKOffset TKPrim TKShHealing TKMesh TKTopAlgo TKBRep TKGeomBase TKG3d TKMath TKernel
                        PROBE "Poly_Triangulation().MeshPurpose()")
foreach(NAME IN ITEMS 3MF DRACO WEBP OTHER_IMAGES)
  if(WHITTLE_HAS_${NAME})
    list(APPEND format_libraries ${${NAME}_libraries})
    list(APPEND format_include_dirs ${WHITTLE_${NAME}_INCLUDE_DIR})
  endif()
endforeach()
