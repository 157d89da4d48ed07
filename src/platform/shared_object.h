#pragma once

#include <string>

namespace trimpot {

/// A library opened at run time. It stays mapped until the process ends: some plugins crash or freeze when unloaded.
class SharedObject {
 public:
  /// Throws `InputError` with the loader's reason.
  explicit SharedObject(const std::string& path);

  /// Null if the library has no such symbol.
  template <class Pointer>
  Pointer find(const char* name) const {
    return reinterpret_cast<Pointer>(address(name));
  }
  void* handle() const { return handle_; }

 private:
  void* address(const char* name) const;

  void* handle_;
};

}  // namespace trimpot
