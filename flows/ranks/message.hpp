// Values as bytes, between processes that run the same program.
#pragma once

#include <cstring>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>

namespace quoin {

template <class Value>
concept Plain = std::is_trivially_copyable_v<Value>;

/// A type that is neither plain nor a list names its parts in `transfer(message, value)`, which
/// serves both ways.
class MessageWriter {
 public:
  template <class... Values>
  void operator()(Values&... values) {
    (put(values), ...);
  }
  std::string take() { return std::move(bytes_); }

 private:
  template <class Value>
  void put(Value& value) {
    if constexpr (Plain<Value>) {
      bytes_.append(reinterpret_cast<const char*>(&value), sizeof value);
    } else if constexpr (requires { value.size(); }) {
      const std::size_t count = value.size();
      put(count);
      for (auto& item : value) put(item);
    } else {
      transfer(*this, value);
    }
  }

  std::string bytes_;
};

class MessageReader {
 public:
  explicit MessageReader(std::string_view bytes) : rest_(bytes) {}

  template <class... Values>
  void operator()(Values&... values) {
    (get(values), ...);
  }
  bool at_end() const { return rest_.empty(); }

 private:
  template <class Value>
  void get(Value& value) {
    if constexpr (Plain<Value>) {
      if (rest_.size() < sizeof value) throw std::runtime_error("the ranks run different programs");
      std::memcpy(&value, rest_.data(), sizeof value);
      rest_.remove_prefix(sizeof value);
    } else if constexpr (requires { value.size(); }) {
      std::size_t count = 0;
      get(count);
      value.resize(count);
      for (auto& item : value) get(item);
    } else {
      transfer(*this, value);
    }
  }

  std::string_view rest_;
};

}  // namespace quoin
