include(CheckLanguage)
if(QUOIN_CUDA)
  check_language(CUDA)
endif()

if(NOT QUOIN_CUDA OR NOT CMAKE_CUDA_COMPILER)
  quoin_layer(SOURCES no_device.cpp USES quoin_floorplan)
  return()
endif()

if(NOT DEFINED CMAKE_CUDA_ARCHITECTURES AND "$ENV{CUDAARCHS}" STREQUAL "")
  # Code for each generation that the toolkit knows, and PTX that the driver compiles for newer ones.
  set(CMAKE_CUDA_ARCHITECTURES OFF)
  string(APPEND CMAKE_CUDA_FLAGS " -arch=all-major")
endif()
enable_language(CUDA)
find_package(CUDAToolkit REQUIRED)
# The static runtime looks for the driver only when asked, so the program starts without one.
quoin_layer(SOURCES device.cu USES quoin_floorplan PRIVATE CUDA::cudart_static)
set_target_properties(quoin_cuda PROPERTIES
  DISABLE_PRECOMPILE_HEADERS ON CUDA_RUNTIME_LIBRARY None CUDA_STANDARD 17)
target_compile_options(quoin_cuda PRIVATE -Xcompiler=-Wall,-Wextra
  $<$<BOOL:${QUOIN_WERROR}>:-Werror=all-warnings>)
