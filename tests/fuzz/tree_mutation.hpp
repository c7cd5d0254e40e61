// Changes the content of an HDF5 file. Changes of its bytes would hardly ever get past the checksums.
#pragma once

#include <array>
#include <functional>
#include <limits>
#include <random>

#include "host/io/hdf5/hdf5.hpp"

namespace fugacity {

class TreeMutation {
 public:
  /// `change_text` may use what the fuzzer has learnt of the strings that the reader compares.
  TreeMutation(unsigned seed, std::function<void(std::string&)> change_text)
      : random_(seed), change_text_(std::move(change_text)) {}

  /// Changes, replaces or removes one entry. Each entry of the tree is as likely as any other.
  void apply(hdf5::Group& root) {
    std::vector<std::function<void()>> choices;
    collect(root, choices);
    if (!choices.empty()) choices[random_() % choices.size()]();
  }

 private:
  void collect(hdf5::Group& group, std::vector<std::function<void()>>& choices) {
    const auto offer = [&](auto& entries) {
      for (const auto& entry : entries)
        choices.emplace_back([this, &entries, name = entry.first] { change_entry(entries, name); });
    };
    offer(group.attributes);
    offer(group.datasets);
    offer(group.groups);
    for (auto& [name, inner] : group.groups) collect(inner, choices);
  }

  template <class Entry>
  void change_entry(std::map<std::string, Entry>& entries, const std::string& name) {
    const auto kind = random_() % 8;
    if (kind == 0) {
      entries.erase(name);
    } else if (kind == 1 || std::is_same_v<Entry, hdf5::Group>) {
      entries.at(name) = Entry(std::next(entries.begin(), random_() % entries.size())->second);
    } else if constexpr (!std::is_same_v<Entry, hdf5::Group>) {
      std::visit([this](auto& value) { this->change(value); }, entries.at(name));
    }
  }

  void change(std::string& text) { change_text_(text); }

  template <class Number>
  void change(Number& number) {
    using Limits = std::numeric_limits<Number>;
    const auto small = static_cast<Number>(random_() % 20);
    const std::array<Number, 9> values{small,
                                       static_cast<Number>(-small),
                                       static_cast<Number>(number / 2 + 1),
                                       static_cast<Number>(std::uint64_t{1} << random_() % 63),
                                       Limits::max(),
                                       Limits::lowest(),
                                       Limits::denorm_min(),
                                       Limits::infinity(),
                                       Limits::quiet_NaN()};
    number = values.at(random_() % values.size());
  }

  template <class Number>
  void change(hdf5::Array<Number>& array) {
    if (!array.values.empty() && random_() % 2 == 0) return change(array.values[random_() % array.values.size()]);
    if (array.shape.empty() || random_() % 4 == 0) {
      array.shape.resize(1 + random_() % 4, 1);
    } else {
      std::size_t& extent = array.shape[random_() % array.shape.size()];
      extent = random_() % (extent + 3);
    }
    std::size_t count = 1;
    for (const std::size_t extent : array.shape) count *= extent;
    array.values.resize(count);
  }

  std::minstd_rand random_;
  std::function<void(std::string&)> change_text_;
};

}  // namespace fugacity
