// Between Tcl's values and ours.
#pragma once

#include <span>

#include <nlohmann/json_fwd.hpp>
#include <tcl.h>

#include "quoin/quoin.hpp"

namespace quoin::tcl {

/// Keeps a Tcl value alive.
class Value {
 public:
  explicit Value(Tcl_Obj* object) : object_(object) { Tcl_IncrRefCount(object_); }
  Value(const Value&) = delete;
  Value& operator=(const Value&) = delete;
  ~Value() { Tcl_DecrRefCount(object_); }
  Tcl_Obj* get() const { return object_; }

 private:
  Tcl_Obj* object_;
};

/// Tcl's strings are not quite UTF-8, so both ways go through its encoder.
std::string text_of(Tcl_Obj* object);
Tcl_Obj* to_tcl_text(std::string_view text);
/// Objects become dicts, arrays lists, and booleans 1 and 0.
Tcl_Obj* to_tcl(const nlohmann::ordered_json& value);

/// Throws InputError if `list` is no list.
std::vector<std::string> elements_of(Tcl_Obj* list);

/// A command's words, sorted into `-name value` and the rest.
struct Words {
  /// How many words follow an option's name.
  enum class Takes { none, one, one_or_none };
  using Grammar = std::function<Takes(const std::string&)>;

  Words(std::span<Tcl_Obj* const> words, const Grammar& grammar);

  /// Removes an option, and returns its value: null if it is not there.
  Tcl_Obj* take(std::string_view name);
  /// Throws InputError with `usage` unless there are that many operands.
  void require_operands(std::size_t least, std::size_t most, std::string_view usage) const;

  /// An option with no value has null for one.
  std::vector<std::pair<std::string, Tcl_Obj*>> options;
  std::vector<Tcl_Obj*> operands;
};

}  // namespace quoin::tcl
