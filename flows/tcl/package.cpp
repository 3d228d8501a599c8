// What `package require quoin` loads. No C++ exception gets past this file into the host.
#include "floorplan/support/error.hpp"
#include "flows/tcl/commands.hpp"

namespace quoin::tcl {
namespace {

struct Binding {
  const TclCommand& command;
  std::shared_ptr<Session> session;
};

int fail(Tcl_Interp* interp, const char* kind, const char* message) {
  Tcl_SetObjResult(interp, to_tcl_text(message));
  Tcl_SetErrorCode(interp, "QUOIN", kind, nullptr);
  return TCL_ERROR;
}

int run_safely(const TclCommand& command, const Call& call) {
  try {
    if (Tcl_Obj* result = command.run(call)) Tcl_SetObjResult(call.interp, result);
    return TCL_OK;
  } catch (const ScriptFailed&) {
    return TCL_ERROR;
  } catch (const NoPlacement& error) {
    return fail(call.interp, "NO_PLACEMENT", error.what());
  } catch (const BadInput& error) {
    return fail(call.interp, "BAD_INPUT", error.what());
  } catch (const InputError& error) {
    return fail(call.interp, "BAD_INPUT", error.what());
  } catch (const std::exception& error) {
    return fail(call.interp, "INTERNAL", Error(error.what()).what());
  }
}

int dispatch(void* data, Tcl_Interp* interp, int count, Tcl_Obj* const* words) {
  // A callback may delete the command, or the whole interpreter.
  const Binding binding = *static_cast<Binding*>(data);
  Tcl_Preserve(interp);
  const int code =
      run_safely(binding.command,
                 {interp, *binding.session, binding.command.name, {words + 1, words + count}});
  Tcl_Release(interp);
  return code;
}

int install(Tcl_Interp* interp) {
  if (Tcl_InitStubs(interp, TCL_VERSION, 0) == nullptr) return TCL_ERROR;
  const auto session = std::make_shared<Session>();
  for (const TclCommand& command : commands()) {
    Tcl_CreateObjCommand(interp, ("::quoin::" + std::string(command.name)).c_str(), dispatch,
                         new Binding{command, session},
                         [](void* data) { delete static_cast<Binding*>(data); });
  }
  if (Tcl_Export(interp, Tcl_FindNamespace(interp, "::quoin", nullptr, 0), "*", 0) != TCL_OK)
    return TCL_ERROR;
  return Tcl_PkgProvide(interp, "quoin", std::string(version()).c_str());
}

}  // namespace
}  // namespace quoin::tcl

// NOLINTNEXTLINE(readability-identifier-naming): Tcl looks for this name
extern "C" [[gnu::visibility("default")]] int Quoin_Init(Tcl_Interp* interp) {
  return quoin::tcl::install(interp);
}
