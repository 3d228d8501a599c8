// A result as the text of each output format.
#pragma once

#include <string>

#include "flows/model/result.hpp"

namespace quoin {

std::string to_def(const Result& result);
/// The library that to_def() refers to.
std::string to_lef(const Result& result);
/// Throws InputError if coordinates would pass the 32 bits of those two.
void require_fit_for_def(const Result& result);
std::string to_updated_def(const Result& result);
std::string to_innovus(const Result& result);
std::string to_librelane(const Result& result);
std::string to_markers(const Result& result);
std::string to_openlane(const Result& result);
std::string to_openroad(const Result& result);
std::string to_bonding_diagram(const Result& result);
std::string to_constraints(const Result& result);
std::string to_csv(const Result& result);
std::string csv_header(bool has_bins);
std::string to_html(const Result& result);
std::string to_json(const Result& result);
/// The pads, counter-clockwise from the top of the left side.
std::string to_pinout(const Result& result);
std::string to_pl(const Result& result);
/// Each timed endpoint with its slack, the worst first.
std::string to_slacks(const Result& result);
/// The voltage drop at each instance, the worst of each net first.
std::string to_drops(const Result& result);
std::string to_svg(const Result& result);

}  // namespace quoin
