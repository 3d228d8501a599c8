quoin_layer(
  FOLDERS .
  USES quoin_constraints quoin_cuda
  PRIVATE Boost::boost Eigen3::Eigen hwy::hwy Lemon TBB::tbb)

# Their loops are worth the vectoriser that -O2 leaves out.
set_source_files_properties(packing/exact/interval_tree.cpp chip/global/density.cpp
  chip/global/nesterov_placer.cpp PROPERTIES COMPILE_OPTIONS -O3)
# A loop that picks the lesser of two numbers is vectorised only if comparing may not trap.
set_source_files_properties(chip/coarse/coarse_state.cpp PROPERTIES COMPILE_OPTIONS
  "-O3;-fno-trapping-math" SKIP_PRECOMPILE_HEADERS ON)
# Without this, each product of complex numbers is checked for infinities.
set_source_files_properties(chip/global/poisson.cpp PROPERTIES COMPILE_OPTIONS
  "-O3;$<$<CXX_COMPILER_ID:GNU>:-fcx-limited-range>" SKIP_PRECOMPILE_HEADERS ON)
# Highway includes these again by name.
set_source_files_properties(packing/pems/contact.cpp wirelength/batch_hpwl.cpp
  wirelength/incremental_hpwl.cpp chip/global/bilinear.cpp chip/global/wire_gradient.cpp
  PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
# GCC's gathers do not compile without optimization, so not even a debug build goes without.
set_source_files_properties(chip/global/bilinear.cpp PROPERTIES COMPILE_OPTIONS -O2
  SKIP_PRECOMPILE_HEADERS ON)
# A test build replaces this one.
set_source_files_properties(common/parallel.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
