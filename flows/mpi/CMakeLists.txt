add_executable(quoin-mpi main.cpp)
target_link_libraries(quoin-mpi PRIVATE quoin_cli MPI::MPI_CXX)
install(TARGETS quoin-mpi)
