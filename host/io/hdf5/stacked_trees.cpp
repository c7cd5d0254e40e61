#include "host/io/hdf5/stacked_trees.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace fugacity::hdf5 {
namespace {

constexpr char kAttributeMark = '@';

template <class Map, class Fit>
bool entries_fit(const Map& left, const Map& right, const Fit& fit) {
  return std::ranges::equal(left, right, [&](const auto& a, const auto& b) {
    return a.first == b.first && fit(a.first, a.second, b.second);
  });
}

bool attributes_fit(const std::string& name, const Attribute& left, const Attribute& right) {
  // A name with a slash cannot become that of a dataset.
  return name.find('/') == std::string::npos ? left.index() == right.index() : same_bits(left, right);
}

bool datasets_fit(const std::string& /*name*/, const Dataset& left, const Dataset& right) {
  const auto fits = [&]<class T>(const Array<T>& array) {
    const auto* const other = std::get_if<Array<T>>(&right);
    return other != nullptr && other->shape == array.shape && other->is_single == array.is_single;
  };
  return std::visit(fits, left);
}

Dataset stack_attribute(std::span<const Group* const> trees, const std::string& name) {
  const auto stack_like = [&]<class T>(const T& /*first*/) -> Dataset {
    Array<T> column{{trees.size()}, {}};
    for (const Group* const tree : trees) column.values.push_back(tree->attribute<T>(name));
    return column;
  };
  return std::visit(stack_like, trees.front()->attributes.at(name));
}

Dataset stack_dataset(std::span<const Group* const> trees, const std::string& name) {
  const auto stack_like = [&]<class T>(const Array<T>& first) -> Dataset {
    Array<T> stacked{first.shape, std::vector<T>(first.values.size() * trees.size()), first.is_single};
    stacked.shape.push_back(trees.size());
    for (std::size_t index = 0; index < trees.size(); ++index) {
      const std::vector<T>& values = trees[index]->dataset<T>(name).values;
      for (std::size_t i = 0; i < values.size(); ++i) stacked.values[i * trees.size() + index] = values[i];
    }
    return stacked;
  };
  return std::visit(stack_like, trees.front()->datasets.at(name));
}

template <class T>
void unstack_entry(const Group& stacked, const std::string& name, const Array<T>& array, std::size_t index,
                   std::size_t count, Group& tree) {
  const bool is_attribute = name.starts_with(kAttributeMark);
  if (array.shape.empty() || array.shape.back() != count || (is_attribute && array.shape.size() > 1))
    stacked.reject(name, fmt::format("does not have one entry for each of {} measurements", count));
  if (is_attribute) {
    tree.attributes[name.substr(1)] = array.values[index];
    return;
  }
  Array<T> own{
      {array.shape.begin(), array.shape.end() - 1}, std::vector<T>(array.values.size() / count), array.is_single};
  for (std::size_t i = 0; i < own.values.size(); ++i) own.values[i] = array.values[i * count + index];
  tree.datasets.emplace(name, std::move(own));
}

}  // namespace

bool can_stack(const Group& left, const Group& right) {
  return entries_fit(left.attributes, right.attributes, attributes_fit) &&
         entries_fit(left.datasets, right.datasets, datasets_fit) &&
         entries_fit(left.groups, right.groups,
                     [](const std::string& /*name*/, const Group& a, const Group& b) { return can_stack(a, b); });
}

Group stack(std::span<const Group* const> trees) {
  const Group& first = *trees.front();
  Group stacked;
  for (const auto& entry : first.attributes) {
    const auto agrees = [&](const Group* tree) { return same_bits(tree->attributes.at(entry.first), entry.second); };
    if (std::ranges::all_of(trees, agrees)) {
      stacked.attributes.insert(entry);
    } else {
      stacked.datasets[kAttributeMark + entry.first] = stack_attribute(trees, entry.first);
    }
  }
  for (const auto& [name, dataset] : first.datasets) {
    if (name.starts_with(kAttributeMark)) first.reject(name, "cannot be packed, since its name begins with @");
    stacked.datasets[name] = stack_dataset(trees, name);
  }
  for (const auto& [name, group] : first.groups) {
    std::vector<const Group*> inner;
    for (const Group* const tree : trees) inner.push_back(&tree->group(name));
    stacked.groups[name] = stack(inner);
  }
  return stacked;
}

Group unstack(const Group& stacked, std::size_t index, std::size_t count, const std::string& location) {
  Group tree;
  tree.location = location;
  tree.attributes = stacked.attributes;
  for (const auto& entry : stacked.datasets)
    std::visit([&](const auto& array) { unstack_entry(stacked, entry.first, array, index, count, tree); },
               entry.second);
  for (const auto& [name, inner] : stacked.groups)
    tree.groups.emplace(name, unstack(inner, index, count, location + name + "/"));
  return tree;
}

}  // namespace fugacity::hdf5
