// States modules as Verilog again.
#pragma once

#include "parsers/verilog/modules.hpp"

namespace quoin::verilog {

/// Escaped, with the space that ends it, unless it is a plain name.
std::string identifier(std::string_view name);

std::string_view direction_keyword(Direction direction);

/// What follows the module's name. Instances are of the masters that `master_of` says, and have the
/// ports of the module that `ports_of` gives, where they connect by position.
std::string module_body(const Module& module,
                        const std::function<std::string(const Instance&)>& master_of,
                        const std::function<const Module&(const Instance&)>& ports_of);

}  // namespace quoin::verilog
