find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir
  OUTPUT_VARIABLE nanobind_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
find_package(nanobind CONFIG REQUIRED)

# nanobind's own sources are compiled here, and are not held to our warnings or style.
set(CMAKE_UNITY_BUILD OFF)
set_property(DIRECTORY PROPERTY COMPILE_OPTIONS "")
nanobind_add_module(_core NB_SUPPRESS_WARNINGS core.cpp)
target_compile_options(_core PRIVATE ${quoin_cxx_flags})
target_link_libraries(_core PRIVATE quoin_api)
quoin_hide_libraries(_core)

if(SKBUILD)
  install(TARGETS _core DESTINATION ${SKBUILD_PLATLIB_DIR}/quoin)
  return()
endif()

# With build/python on PYTHONPATH, the package works straight from the build.
set(package_folder ${PROJECT_BINARY_DIR}/python/quoin)
set_target_properties(_core PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${package_folder})
file(MAKE_DIRECTORY ${package_folder})
file(GLOB modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/quoin quoin/*.py*)
foreach(module IN LISTS modules)
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/quoin/${module} ${package_folder}/${module} SYMBOLIC)
endforeach()
