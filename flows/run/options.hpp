// The options, in one table, so that every front end has the same names, checks and meanings.
#pragma once

#include <span>
#include <string_view>

#include "flows/model/request.hpp"

namespace quoin {

enum class OptionGroup { shape, problem, search, output, general };

struct Option {
  /// Without dashes.
  std::string_view name;
  /// How help shows the value. Empty for a flag.
  std::string_view value;
  OptionGroup group;
  std::string_view help;
  void (*set)(Request&, std::string_view);

  bool applies_to(Command command) const;
  bool has_optional_value() const { return value.starts_with('['); }
  /// As a shell spells it.
  std::string flags() const { return (name == "output" ? "-o,--" : "--") + std::string(name); }
};

std::span<const Option> options();

/// Throws InputError if there is none.
const Option& option_named(std::string_view name);

/// Throws InputError on an unknown name or a bad value.
void set_option(Request& request, std::string_view name, std::string_view value = {});

/// Throws InputError if options contradict each other.
void validate(const Request& request);

}  // namespace quoin
