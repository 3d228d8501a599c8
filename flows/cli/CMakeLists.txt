add_library(quoin_cli STATIC command_line.cpp interrupt.cpp progress_line.cpp
  ../commands/edit/server.cpp ../commands/edit/session.cpp
  ../commands/explore/explore.cpp ../commands/explore/flow_figures.cpp
  ../commands/explore/flow_process.cpp ../commands/explore/flow_runs.cpp)
target_link_libraries(quoin_cli PUBLIC quoin_flows
  PRIVATE Boost::filesystem CLI11::CLI11 nlohmann_json::nlohmann_json PkgConfig::Httplib Threads::Threads)

add_executable(quoin main.cpp)
target_link_libraries(quoin PRIVATE quoin_cli)

add_executable(quoin-man-page man_page.cpp)
target_link_libraries(quoin-man-page PRIVATE quoin_flows)
set(man_page ${PROJECT_BINARY_DIR}/quoin.1)
add_custom_command(OUTPUT ${man_page} DEPENDS quoin-man-page quoin.1.in
  COMMAND quoin-man-page ${CMAKE_CURRENT_SOURCE_DIR}/quoin.1.in ${man_page})
add_custom_target(quoin_man ALL DEPENDS ${man_page})

configure_file(../commands/explore/quoin-orfs ${PROJECT_BINARY_DIR}/quoin-orfs COPYONLY)

install(TARGETS quoin)
install(PROGRAMS ../commands/explore/quoin-orfs DESTINATION ${CMAKE_INSTALL_BINDIR})
install(FILES ${man_page} DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
