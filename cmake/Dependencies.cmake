# scripts/packages.txt names the Debian package of each.
find_package(Boost 1.74 REQUIRED COMPONENTS filesystem)
find_package(cereal REQUIRED)
find_package(CLI11 REQUIRED)
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(fmt REQUIRED)
find_package(hwy REQUIRED)
find_package(ICU REQUIRED COMPONENTS uc)
find_package(nlohmann_json REQUIRED)
find_package(pugixml REQUIRED)
find_package(TBB REQUIRED)
find_package(Threads REQUIRED)
find_package(ZLIB REQUIRED)

find_package(PkgConfig REQUIRED)
pkg_check_modules(Httplib REQUIRED IMPORTED_TARGET cpp-httplib)

# LEMON's own package file defines no target.
find_path(LEMON_INCLUDE_DIR lemon/network_simplex.h REQUIRED)
find_library(LEMON_LIBRARY lemon REQUIRED)
add_library(Lemon UNKNOWN IMPORTED)
set_target_properties(Lemon PROPERTIES
  IMPORTED_LOCATION ${LEMON_LIBRARY} INTERFACE_INCLUDE_DIRECTORIES ${LEMON_INCLUDE_DIR})

# SDC is a Tcl script.
find_package(TCL QUIET)
if(NOT TCL_LIBRARY OR NOT TCL_INCLUDE_PATH)
  message(FATAL_ERROR "Tcl's library and headers are needed; on Debian, install tcl-dev")
endif()
add_library(Tcl UNKNOWN IMPORTED)
set_target_properties(Tcl PROPERTIES
  IMPORTED_LOCATION ${TCL_LIBRARY} INTERFACE_INCLUDE_DIRECTORIES ${TCL_INCLUDE_PATH})
