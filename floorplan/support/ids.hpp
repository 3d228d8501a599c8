// Ids of distinct types, and the lists that they index. Using one kind for another does not
// compile. Blocks alone go by plain ints, which the packers use as bit positions and permutation
// entries.
#pragma once

#include <compare>
#include <concepts>
#include <vector>

#include "floorplan/support/invariant.hpp"

namespace quoin {

template <class Tag>
class Id {
 public:
  /// No element.
  constexpr Id() = default;
  constexpr explicit Id(std::integral auto index) : index_(static_cast<int>(index)) {}

  constexpr int index() const { return index_; }
  constexpr explicit operator bool() const { return index_ >= 0; }
  // NOLINTNEXTLINE(modernize-use-nullptr): it mistakes the generated comparison with 0
  friend constexpr auto operator<=>(Id, Id) = default;

 private:
  int index_ = -1;
};

using SiteId = Id<struct SiteTag>;
using LayerId = Id<struct LayerTag>;
using MasterId = Id<struct MasterTag>;
/// Among the pins of one master.
using MasterPinId = Id<struct MasterPinTag>;
using ModuleId = Id<struct ModuleTag>;
using CellId = Id<struct CellTag>;
using TerminalId = Id<struct TerminalTag>;
using NetId = Id<struct NetTag>;

template <class Key>
struct IdRange {
  struct Iterator {
    int index;
    Key operator*() const { return Key(index); }
    void operator++() { ++index; }
    friend bool operator==(Iterator, Iterator) = default;
  };
  Iterator begin() const { return {0}; }
  Iterator end() const { return {count}; }

  int count;
};

template <class Key, class Value>
class IdVector : private std::vector<Value> {
  using Base = std::vector<Value>;

 public:
  using Base::assign, Base::back, Base::clear, Base::push_back, Base::reserve, Base::resize;
  using Base::Base, Base::begin, Base::empty, Base::end, Base::size;

  Value& operator[](Key id) { return Base::operator[](checked(id)); }
  const Value& operator[](Key id) const { return Base::operator[](checked(id)); }
  Key add(Value value) {
    push_back(std::move(value));
    return Key(size() - 1);
  }
  IdRange<Key> ids() const { return {static_cast<int>(size())}; }

  friend bool operator==(const IdVector& a, const IdVector& b) {
    return static_cast<const Base&>(a) == static_cast<const Base&>(b);
  }

 private:
  std::size_t checked(Key id) const {
    QUOIN_ASSERT(static_cast<std::size_t>(id.index()) < size());
    return id.index();
  }
};

}  // namespace quoin
