// Values as bytes, between processes that run the same program.
#pragma once

#include <sstream>

#include <cereal/archives/binary.hpp>
#include <cereal/types/optional.hpp>
#include <cereal/types/string.hpp>
#include <cereal/types/utility.hpp>
#include <cereal/types/vector.hpp>

#include "floorplan/support/ids.hpp"

namespace quoin {

/// Structs of numbers go as they lie in memory.
template <class Archive, class Plain>
requires std::is_trivially_copyable_v<Plain> && std::is_aggregate_v<Plain>
void serialize(Archive& archive, Plain& value) {
  archive(cereal::binary_data(&value, sizeof value));
}

template <class Archive, class Key, class Value>
void serialize(Archive& archive, IdVector<Key, Value>& values) {
  std::size_t size = values.size();
  archive(size);
  values.resize(size);
  for (Value& value : values) archive(value);
}

std::string to_message(const auto&... values) {
  std::ostringstream bytes;
  cereal::BinaryOutputArchive{bytes}(values...);
  return std::move(bytes).str();
}

void from_message(const std::string& message, auto&... values) {
  std::istringstream bytes(message);
  cereal::BinaryInputArchive{bytes}(values...);
}

}  // namespace quoin
