// Reference-counted VST3 objects from the interface headers alone, so that nothing of the SDK is compiled or linked.
#pragma once

#include <pluginterfaces/base/funknown.h>
#include <pluginterfaces/base/smartpointer.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cstring>
#include <type_traits>
#include <utility>

namespace trimpot::vst3 {

namespace sb = Steinberg;

/// An interface's id. `TRIMPOT_VST3_INTERFACE` declares it; `Base` is the interface that it extends.
template <class Interface>
struct InterfaceTraits;

#define TRIMPOT_VST3_INTERFACE(Interface, Parent)                  \
  template <>                                                      \
  struct trimpot::vst3::InterfaceTraits<Steinberg::Interface> {    \
    using Base = Steinberg::Parent;                                \
    static const char* id() { return Steinberg::Interface##_iid; } \
  }

template <class Interface>
const char* idOf() {
  return InterfaceTraits<Interface>::id();
}

inline bool sameId(const char* a, const char* b) { return std::memcmp(a, b, sizeof(sb::TUID)) == 0; }

using ClassId = std::array<char, sizeof(sb::TUID)>;

/// Between an id as it is written, which is the same on every system, and as it lies in memory, either way. On Windows
/// it is a COM GUID, whose first three fields are little-endian.
inline ClassId swappedForSystem(const char* id) {
  ClassId swapped{};
  std::copy_n(id, swapped.size(), swapped.begin());
  if constexpr (COM_COMPATIBLE != 0) {
    for (const auto& [first, last] : {std::pair(0, 4), {4, 6}, {6, 8}})
      std::reverse(swapped.begin() + first, swapped.begin() + last);
  }
  return swapped;
}

/// `object` as another of its interfaces, or null.
template <class Interface>
sb::IPtr<Interface> query(sb::FUnknown* object) {
  void* found = nullptr;
  if (!object || object->queryInterface(idOf<Interface>(), &found) != sb::kResultOk) return nullptr;
  return sb::owned(static_cast<Interface*>(found));
}

/// Implements `queryInterface` for `Interfaces` and those they extend. Its owner decides when it ends.
template <class... Interfaces>
class Member : public Interfaces... {
 public:
  sb::tresult PLUGIN_API queryInterface(const sb::TUID id, void** object) override {
    *object = nullptr;
    if (!(offer(static_cast<Interfaces*>(this), id, object) || ...)) return sb::kNoInterface;
    addRef();
    return sb::kResultOk;
  }
  sb::uint32 PLUGIN_API addRef() override { return 1; }
  sb::uint32 PLUGIN_API release() override { return 1; }

 private:
  template <class Interface>
  static bool offer(Interface* self, const char* id, void** object) {
    if (sameId(id, idOf<Interface>())) return (*object = self) != nullptr;
    using Base = typename InterfaceTraits<Interface>::Base;
    if constexpr (!std::is_same_v<Base, Interface>) return offer<Base>(self, id, object);
    return false;
  }
};

/// A `Member` that ends with its last reference. Create it with `make`.
template <class... Interfaces>
class Object : public Member<Interfaces...> {
 public:
  virtual ~Object() = default;
  sb::uint32 PLUGIN_API addRef() override { return ++references_; }
  sb::uint32 PLUGIN_API release() override {
    const auto left = --references_;
    if (left == 0) delete this;
    return left;
  }

 private:
  std::atomic<sb::uint32> references_{1};
};

template <class Class, class... Args>
sb::IPtr<Class> make(Args&&... args) {
  return sb::owned(new Class(std::forward<Args>(args)...));
}

}  // namespace trimpot::vst3
