// Keeps `parts.get<T>()` of version 0.2 working, now that T is a named member.
#pragma once

#include <concepts>
#include <cstdint>

namespace fugacity {

/// Leads to a member of the struct that holds it. It keeps the distance to that member, which a copy of the struct
/// preserves.
template <class T>
class MemberAlias {
 public:
  explicit MemberAlias(const T& member) : distance_(address_of(&member) - address_of(this)) {}

  template <std::same_as<T> Asked>
  [[nodiscard]] const T& get() const {
    return *reinterpret_cast<const T*>(address_of(this) + distance_);  // NOLINT(performance-no-int-to-ptr)
  }
  template <std::same_as<T> Asked>
  T& get() {
    return *reinterpret_cast<T*>(address_of(this) + distance_);  // NOLINT(performance-no-int-to-ptr)
  }

 private:
  static std::uintptr_t address_of(const void* pointer) { return reinterpret_cast<std::uintptr_t>(pointer); }

  std::uintptr_t distance_;
};

}  // namespace fugacity
