#include "host/io/hdf5/pack_tables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <span>

#include "host/io/hdf5/stacked_trees.hpp"
#include "host/io/natural_order.hpp"

namespace fugacity {
namespace {

/// A table takes its measurements from a block of consecutive ones with about this many values, so that a reader needs
/// little memory. Larger blocks would hardly compress better.
constexpr std::size_t kValuesPerBlock = 1 << 17;

std::size_t values_in(const hdf5::Group& tree) {
  std::size_t count = tree.attributes.size();
  for (const auto& [name, dataset] : tree.datasets)
    count += std::visit([](const auto& array) { return array.values.size(); }, dataset);
  for (const auto& [name, inner] : tree.groups) count += values_in(inner);
  return count;
}

/// Adds a table for each layout in the block, and appends the number of each member's table to `numbers`.
void add_tables(std::span<const PackMember> block, hdf5::Group& tables, std::vector<std::int64_t>& numbers) {
  std::vector<std::vector<const hdf5::Group*>> by_layout;
  for (const PackMember& member : block) {
    auto like = std::ranges::find_if(by_layout, [&](const auto& trees) { return can_stack(*trees[0], member.tree); });
    if (like == by_layout.end()) like = by_layout.emplace(like);
    like->push_back(&member.tree);
    numbers.push_back(std::ssize(tables.groups) + (like - by_layout.begin()));
  }
  for (const std::vector<const hdf5::Group*>& trees : by_layout) {
    hdf5::Group table = hdf5::stack(trees);
    for (std::size_t i = 0; i < trees.size(); ++i) {
      if (!same_bits(unstack(table, i, trees.size(), ""), *trees[i]))
        throw ComputationError(fmt::format("{} cannot be packed without loss", trees[i]->location));
    }
    tables.groups.emplace(std::to_string(tables.groups.size()), std::move(table));
  }
}

template <class T>
hdf5::Array<T> as_column(std::vector<T> values) {
  return {{values.size()}, std::move(values)};
}

}  // namespace

hdf5::Group as_tables(std::vector<PackMember> members) {
  std::ranges::sort(members, [](const PackMember& a, const PackMember& b) {
    return a.directory != b.directory ? a.directory < b.directory : natural_less(a.name, b.name);
  });
  hdf5::Group root;
  hdf5::Group& tables = root.groups["tables"];
  std::vector<std::int64_t> directories;
  std::vector<std::string> names;
  std::vector<std::int64_t> numbers;
  for (auto first = members.begin(), last = first; first != members.end(); first = last) {
    for (std::size_t values = 0;
         last != members.end() && last->directory == first->directory && values < kValuesPerBlock; ++last)
      values += values_in(last->tree);
    add_tables({first, last}, tables, numbers);
    for (PackMember& member : std::span(first, last)) {
      directories.push_back(member.directory);
      names.push_back(member.name);
      member.tree = {};
    }
  }
  root.groups["index"].datasets = {{"directory", as_column(std::move(directories))},
                                   {"name", as_column(std::move(names))},
                                   {"table", as_column(std::move(numbers))}};
  return root;
}

PackTables::PackTables(std::filesystem::path pack) : pack_(std::move(pack)) {
  const hdf5::Group index = hdf5::read_part(pack_, "index");
  const std::vector<std::string>& names = index.dataset<std::string>("name").values;
  const std::vector<std::int64_t>& directories = index.dataset<std::int64_t>("directory").values;
  const std::vector<std::int64_t>& numbers = index.dataset<std::int64_t>("table").values;
  if (directories.size() != names.size() || numbers.size() != names.size())
    index.reject("name", "is not as long as directory and table");
  for (std::size_t i = 0; i < names.size(); ++i) {
    const std::string& name = names[i];
    if (name.empty() || name == "." || name == ".." || name.find('/') != std::string::npos)
      index.reject("name", fmt::format("holds '{}', which is no name of a file", name));
    Table& table = tables_.try_emplace(numbers[i], Table{.first = i}).first->second;
    table.last = i;
    if (!places_.emplace(fmt::format("{}/{}", directories[i], name), Place{i, numbers[i], table.size++}).second)
      index.reject("name", fmt::format("holds '{}' twice for one directory", name));
  }
}

std::vector<std::string> PackTables::members() const {
  std::vector<std::string> all;
  for (const auto& [member, place] : places_) all.push_back(member);
  return all;
}

hdf5::Group PackTables::read(const std::string& member, std::string_view skipped) {
  const auto found = places_.find(member);
  if (found == places_.end())
    throw InputError(fmt::format("{}: the pack holds no measurement {}", pack_.string(), member));
  const Place& place = found->second;
  std::erase_if(loaded_, [&](const auto& entry) {
    const Table& table = tables_.at(entry.first);
    return skipped != skipped_ || place.in_index < table.first || place.in_index > table.last;
  });
  skipped_ = skipped;
  if (!loaded_.contains(place.table))
    loaded_.emplace(place.table, hdf5::read_part(pack_, fmt::format("tables/{}", place.table), skipped));
  return unstack(loaded_.at(place.table), place.in_table, tables_.at(place.table).size,
                 (pack_ / member).string() + ":/");
}

}  // namespace fugacity
