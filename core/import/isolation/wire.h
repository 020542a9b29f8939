// Values as bytes, between two processes of one program. A struct that is not trivially copyable
// lists its members in kWireMembers.

#pragma once

#include <cstring>
#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <tuple>
#include <type_traits>
#include <vector>

#include "core/assets/asset_source.h"

namespace citygen {

template <typename Struct>
inline constexpr auto kWireMembers = nullptr;

namespace wire {

template <typename T>
concept Plain = std::is_trivially_copyable_v<T>;
template <typename T>
concept Proto = requires(const T& value) {
  value.SerializeAsString();
};
template <typename T>
concept Array = requires(T& value) {
  value.resize(0);
};
template <typename T>
concept Map = requires {
  typename T::mapped_type;
};
template <typename T>
concept Pointer = requires {
  typename T::element_type;
};
template <typename T>
concept Tuple = requires {
  std::tuple_size<T>::value;
};

}  // namespace wire

class WireWriter {
 public:
  template <typename T>
  void Put(const T& value) {
    if constexpr (wire::Plain<T>) {
      Raw(&value, sizeof value);
    } else if constexpr (wire::Proto<T>) {
      Put(value.SerializeAsString());
    } else if constexpr (std::is_same_v<T, AssetView>) {
      Put(value.bytes.size());
      bytes += value.bytes;
    } else if constexpr (wire::Array<T> || wire::Map<T>) {
      Put(value.size());
      if constexpr (wire::Plain<typename T::value_type> && wire::Array<T>) {
        Raw(value.data(), value.size() * sizeof(value[0]));
      } else {
        for (const auto& element : value) PutElement<T>(element);
      }
    } else if constexpr (wire::Pointer<T>) {
      Put(*value);
    } else if constexpr (wire::Tuple<T>) {
      std::apply([&](const auto&... parts) { (Put(parts), ...); }, value);
    } else {
      std::apply([&](auto... members) { (Put(value.*members), ...); }, kWireMembers<T>);
    }
  }

  std::string bytes;

 private:
  template <typename Container, typename Element>
  void PutElement(const Element& element) {
    if constexpr (wire::Map<Container>) {
      Put(element.first);
      Put(element.second);
    } else {
      Put(element);
    }
  }
  void Raw(const void* start, size_t size) { bytes.append(static_cast<const char*>(start), size); }
};

// Reads no further than its bytes, whatever they hold.
class WireReader {
 public:
  explicit WireReader(std::string_view bytes) : rest_(bytes) {}

  // Whether all the bytes were taken, and were enough.
  bool whole() const { return sound_ && rest_.empty(); }

  template <typename T>
  void Get(T& value) {
    if constexpr (wire::Plain<T>) {
      Raw(&value, sizeof value);
    } else if constexpr (wire::Proto<T>) {
      sound_ = value.ParseFromString(Take<std::string>()) && sound_;
    } else if constexpr (std::is_same_v<T, AssetView>) {
      const auto owner = std::make_shared<std::string>(Take<std::string>());
      value = {*owner, owner};
    } else if constexpr (wire::Map<T>) {
      for (size_t count = Count(1); count > 0 && sound_; --count) {
        Get(value[Take<typename T::key_type>()]);
      }
    } else if constexpr (wire::Array<T>) {
      if constexpr (wire::Plain<typename T::value_type>) {
        value.resize(Count(sizeof(value[0])));
        Raw(value.data(), value.size() * sizeof(value[0]));
      } else {
        for (size_t count = Count(1); count > 0 && sound_; --count) Get(value.emplace_back());
      }
    } else if constexpr (wire::Pointer<T>) {
      const auto made = std::make_shared<std::remove_const_t<typename T::element_type>>();
      Get(*made);
      value = made;
    } else if constexpr (wire::Tuple<T>) {
      std::apply([&](auto&... parts) { (Get(parts), ...); }, value);
    } else {
      std::apply([&](auto... members) { (Get(value.*members), ...); }, kWireMembers<T>);
    }
  }

  template <typename T>
  T Take() {
    T value{};
    Get(value);
    return value;
  }

 private:
  size_t Count(size_t least_bytes) {
    const auto count = Take<size_t>();
    sound_ = sound_ && count <= rest_.size() / least_bytes;
    return sound_ ? count : 0;
  }
  void Raw(void* start, size_t size) {
    sound_ = sound_ && size <= rest_.size();
    if (!sound_ || size == 0) return;
    std::memcpy(start, rest_.data(), size);
    rest_.remove_prefix(size);
  }

  std::string_view rest_;
  bool sound_ = true;
};

}  // namespace citygen
