// The elements of a constraint file that concern a chip's pins, cells and wires.
#pragma once

#include "parsers/rules/xml_element.hpp"

namespace quoin {

void read_pins_rule(XmlElement& element, Circuit& circuit);
void read_no_pins_rule(XmlElement& element, Circuit& circuit);
void read_pin_group_rule(XmlElement& element, Circuit& circuit);
void read_mirror_pins_rule(XmlElement& element, Circuit& circuit);
void read_pads_rule(XmlElement& element, Circuit& circuit);
void read_supply_rule(XmlElement& element, Circuit& circuit);
void read_keep_out_rule(XmlElement& element, Circuit& circuit);
void read_fence_rule(XmlElement& element, Circuit& circuit);
void read_face_rule(XmlElement& element, Circuit& circuit);

/// Marks the blocks that this `fixed` rule does not hold within the core.
void allow_outside_core(const XmlElement& element, const Rule& rule, Circuit& circuit);

}  // namespace quoin
