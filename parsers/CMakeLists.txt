quoin_layer(
  FOLDERS .
  USES quoin_constraints
  PRIVATE ICU::uc nlohmann_json::nlohmann_json pugixml::pugixml Tcl ZLIB::ZLIB)

# The Tcl package replaces this with a copy that calls its host's Tcl.
set_source_files_properties(tcl/safe_interpreter.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
