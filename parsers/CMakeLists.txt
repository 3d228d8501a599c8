quoin_layer(
  FOLDERS .
  USES quoin_constraints
  PRIVATE nlohmann_json::nlohmann_json pugixml::pugixml Tcl ZLIB::ZLIB)

# The Tcl package replaces these two with copies that call its host's Tcl.
set_source_files_properties(tcl/safe_interpreter.cpp tcl/trial_run.cpp
  PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
