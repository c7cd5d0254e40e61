// The bag in which version 0.2 kept the members of some observables. They are named members now.
#pragma once

#include <any>
#include <map>
#include <typeindex>

namespace fugacity {

/// One value of each type, which starts as T{}.
class Parts {
 public:
  template <class T>
  T& get() {
    return std::any_cast<T&>(values_.try_emplace(typeid(T), T{}).first->second);
  }

  template <class T>
  [[nodiscard]] const T& get() const {
    static const T untouched{};
    const auto found = values_.find(typeid(T));
    return found == values_.end() ? untouched : std::any_cast<const T&>(found->second);
  }

 private:
  std::map<std::type_index, std::any> values_;
};

}  // namespace fugacity
