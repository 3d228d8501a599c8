#include "placers/common/tuning.hpp"

#include <cstdlib>
#include <map>
#include <sstream>

#include "floorplan/support/error.hpp"

namespace quoin {
namespace {

/// The words of QUOIN_TUNING, each with whether a parameter has taken it.
std::map<std::string, bool>& tuning_words() {
  static std::map<std::string, bool> words = [] {
    const char* text = std::getenv("QUOIN_TUNING");
    std::istringstream stream(text != nullptr ? text : "");
    std::map<std::string, bool> all;
    for (std::string word; stream >> word;) all[word] = false;
    return all;
  }();
  return words;
}

}  // namespace

Tuned::Tuned(std::string_view name, double usual) noexcept : value_(usual) {
  for (auto& [word, is_taken] : tuning_words()) {
    if (!word.starts_with(name) || word[name.size()] != '=') continue;
    std::istringstream number(word.substr(name.size() + 1));
    is_taken = number >> value_ && number.eof();
  }
}

void check_tuning() {
  for (const auto& [word, is_taken] : tuning_words()) {
    if (!is_taken)
      throw InputError("QUOIN_TUNING has '" + word + "', which is no PARAMETER=NUMBER");
  }
}

}  // namespace quoin
