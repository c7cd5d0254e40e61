#include "host/chains/field_families.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <functional>
#include <map>
#include <set>
#include <tuple>

#include "host/chains/disjoint_sets.hpp"
#include "host/io/hash.hpp"
#include "host/io/natural_order.hpp"
#include "host/io/text/field_name.hpp"

namespace fugacity {
namespace {

namespace fs = std::filesystem;
using Sightings = std::vector<Sighting>;

/// What tells the members of a family apart.
std::int64_t member_key(const Sighting& sighting) {
  return sighting.number.value_or(static_cast<std::int64_t>(stable_hash(sighting.place.name) >> 1));
}

bool is_one_file(const Sightings& family) {
  return std::ranges::all_of(family, [&](const Sighting& s) { return s.file() == family.front().file(); });
}

bool has_collision(const Sightings& family) {
  std::map<std::int64_t, std::size_t> links_at;
  return std::ranges::any_of(family, [&](const Sighting& sighting) {
    return links_at.try_emplace(member_key(sighting), sighting.links).first->second != sighting.links;
  });
}

bool has_mixed_claims(const Sightings& family) {
  std::set<std::string> claims{""};
  for (const Sighting& sighting : family) claims.insert(sighting.place.couplings);
  return claims.size() > 2;
}

std::vector<Sightings> split_families(std::vector<Sightings> families, bool (*is_mixed)(const Sightings&),
                                      const std::function<std::string(const Sighting&)>& part_of) {
  std::vector<Sightings> parts;
  for (Sightings& family : families) {
    const bool splits = is_mixed(family);
    std::map<std::string, Sightings> by_part;
    for (Sighting& sighting : family) by_part[splits ? part_of(sighting) : ""].push_back(std::move(sighting));
    for (auto& [name, part] : by_part) parts.push_back(std::move(part));
  }
  return parts;
}

/// Groups the fields' places by lattice, directory and pattern of names.
std::vector<Sightings> plain_families(std::span<const Measurement> fields, std::span<const std::size_t> links) {
  std::map<std::pair<std::string, std::string>, Sightings> by_directory;
  for (std::size_t i = 0; i < fields.size(); ++i) {
    for (const FieldPlace& place : places_of(fields[i]))
      by_directory[{place.directory, fields[i].extents.to_string()}].push_back({i, links[i], place});
  }
  std::vector<Sightings> families;
  for (auto& [directory, sightings] : by_directory) {
    std::vector<std::string> names;
    for (const Sighting& sighting : sightings) names.push_back(sighting.place.name);
    const std::vector<NumberedName> numbered = number_names(names);
    std::map<std::string, Sightings> by_pattern;
    for (std::size_t i = 0; i < sightings.size(); ++i) {
      sightings[i].family = numbered[i].family;
      sightings[i].number = numbered[i].number;
      by_pattern[numbered[i].family].push_back(std::move(sightings[i]));
    }
    for (auto& [pattern, family] : by_pattern) families.push_back(std::move(family));
  }
  return families;
}

/// Some users keep each field in a directory of its own, as 120/conf or traj_120/conf.120. Three such directories make
/// a family.
std::vector<Sightings> gather_numbered_directories(std::vector<Sightings> families,
                                                   std::span<const Measurement> fields) {
  std::vector<Sightings> gathered;
  std::map<std::tuple<fs::path, std::string, std::string>, std::vector<std::pair<Sightings, std::int64_t>>> candidates;
  for (Sightings& family : families) {
    const Sighting& first = family.front();
    const fs::path directory = first.place.directory;
    const NumberedName folder = number_names(std::array{directory.filename().string()}).front();
    if (!is_one_file(family) || !folder.number || first.number.value_or(*folder.number) != *folder.number) {
      gathered.push_back(std::move(family));
      continue;
    }
    const std::string pattern = fmt::format("../{}/{}", folder.family, first.number ? first.family : first.place.name);
    auto& alike = candidates[{directory.parent_path(), pattern, fields[first.field].extents.to_string()}];
    alike.emplace_back(std::move(family), *folder.number);
  }
  for (auto& [key, alike] : candidates) {
    if (alike.size() < 3) {
      for (auto& [family, number] : alike) gathered.push_back(std::move(family));
      continue;
    }
    Sightings& united = gathered.emplace_back();
    for (const auto& [family, number] : alike) {
      for (const Sighting& s : family) united.push_back({s.field, s.links, s.place, std::get<1>(key), number});
    }
  }
  return gathered;
}

/// The ends of a directory that a user may have typed, from the empty one to all of it but leading .. and /.
std::vector<std::string> spellings(const std::string& directory) {
  std::vector<std::string> ends{""};
  for (fs::path rest = directory; rest.has_filename() && rest.filename() != ".."; rest = rest.parent_path())
    ends.push_back(ends.size() == 1 ? rest.filename() : rest.filename() / ends.back());
  return ends;
}

/// Unites families that are one chain under several names.
class FamilyJoiner {
 public:
  FamilyJoiner(const std::vector<Sightings>& families, std::span<const Measurement> fields)
      : families_(families), sets_(families.size()), links_at_(families.size()) {
    for (std::size_t i = 0; i < families.size(); ++i) {
      for (const Sighting& sighting : families[i]) links_at_[i].emplace(member_key(sighting), sighting.links);
      const Sighting& first = families[i].front();
      by_pattern_[{first.family, fields[first.field].extents.to_string()}].push_back(i);
      is_located_.push_back(std::ranges::all_of(families[i], [](const Sighting& s) { return s.place.is_located; }));
    }
    join_copies();
    for (const auto& [pattern, members] : by_pattern_) {
      join_spellings(members);
      if (pattern.first != "*") join_continuations(members);
    }
  }

  std::size_t root(std::size_t family) { return sets_.find(family); }

 private:
  /// How many members two united families share. Empty if they differ in one.
  [[nodiscard]] std::optional<std::size_t> shared(std::size_t one, std::size_t other) const {
    if (links_at_[one].size() > links_at_[other].size()) std::swap(one, other);
    std::size_t count = 0;
    for (const auto& [key, links] : links_at_[one]) {
      const auto found = links_at_[other].find(key);
      if (found == links_at_[other].end()) continue;
      if (found->second != links) return std::nullopt;
      ++count;
    }
    return count;
  }

  void join(std::size_t one, std::size_t other) {
    if (links_at_[one].size() < links_at_[other].size()) std::swap(one, other);
    links_at_[one].merge(links_at_[other]);
    sets_.unite(one, other);
  }

  [[nodiscard]] std::int64_t first(std::size_t family) const { return links_at_[family].begin()->first; }
  [[nodiscard]] std::int64_t last(std::size_t family) const { return links_at_[family].rbegin()->first; }
  [[nodiscard]] const std::string& directory(std::size_t family) const {
    return families_[family].front().place.directory;
  }

  void join_copies() {
    std::map<std::pair<std::int64_t, std::size_t>, std::size_t> first_holder;
    for (std::size_t i = 0; i < families_.size(); ++i) {
      std::set<std::size_t> tried{i};
      for (const Sighting& sighting : families_[i]) {
        const std::size_t other =
            root(first_holder.try_emplace({member_key(sighting), sighting.links}, i).first->second);
        const std::size_t own = root(i);
        if (other == own || !tried.insert(other).second) continue;
        // Streams that merely start from the same field are not one.
        const std::size_t needed = last(own) == first(other) || last(other) == first(own)
                                       ? 1
                                       : std::min({std::size_t{2}, links_at_[own].size(), links_at_[other].size()});
        if (shared(own, other).value_or(0) >= needed) join(own, other);
      }
    }
  }

  void join_spellings(std::vector<std::size_t> members) {
    std::map<std::string, std::vector<std::size_t>> by_spelling;
    for (const std::size_t i : members) {
      for (const std::string& spelling : spellings(directory(i))) by_spelling[spelling].push_back(i);
    }
    std::ranges::stable_sort(members, std::greater{}, [&](std::size_t i) { return spellings(directory(i)).size(); });
    for (const std::size_t i : members) {
      if (directory(i).starts_with('/')) continue;
      std::set<std::size_t> fitting;
      for (const std::size_t other : by_spelling[spellings(directory(i)).back()]) {
        if (root(other) != root(i) && !fitting.contains(root(other)) && shared(root(other), root(i)))
          fitting.insert(root(other));
      }
      if (fitting.size() == 1) join(root(i), *fitting.begin());
    }
  }

  [[nodiscard]] std::int64_t step(std::size_t family) const {
    std::vector<std::int64_t> numbers;
    for (const auto& [number, links] : links_at_[family]) numbers.push_back(number);
    return usual_step(numbers);
  }

  /// A directory that was moved or typed in another way shows as one family that goes on where the other ends.
  void join_continuations(const std::vector<std::size_t>& members) {
    std::map<std::size_t, bool> is_unlocated;
    for (const std::size_t i : members) is_unlocated[root(i)] |= !is_located_[i];
    struct Range {
      std::int64_t first, last, step;
      std::size_t family;
      bool is_unlocated;
    };
    std::vector<Range> ranges;
    for (const auto& [i, unlocated] : is_unlocated) ranges.push_back({first(i), last(i), step(i), i, unlocated});
    std::ranges::sort(ranges, {}, &Range::first);
    // Parallel streams leave open which of them goes on.
    for (std::size_t i = 1; i < ranges.size(); ++i) {
      if (ranges[i].first <= ranges[i - 1].last) return;
    }
    for (std::size_t i = 1; i < ranges.size(); ++i) {
      const Range& before = ranges[i - 1];
      const Range& after = ranges[i];
      const std::int64_t jump = after.first - before.last;
      const bool fits = jump == before.step || jump == after.step || (before.step == 0 && after.step == 0);
      if (fits && (before.is_unlocated || after.is_unlocated)) join(root(before.family), root(after.family));
    }
  }

  const std::vector<Sightings>& families_;
  DisjointSets sets_;
  std::vector<std::map<std::int64_t, std::size_t>> links_at_;  ///< Complete for the root of each union.
  std::vector<bool> is_located_;
  std::map<std::pair<std::string, std::string>, std::vector<std::size_t>> by_pattern_;
};

std::string family_name(const Sightings& family) {
  const Sighting& first = family.front();
  return is_one_file(family) ? first.file() : (fs::path(first.place.directory) / first.family).lexically_normal();
}

}  // namespace

std::vector<FieldPlace> places_of(const Measurement& measurement) {
  if (!measurement.places.empty()) return measurement.places;
  const fs::path file = fs::path(measurement.field_file).lexically_normal();
  return {{file.parent_path(), uncompressed_name(file)}};
}

bool is_spelling_of(const std::string& typed, const std::string& directory) {
  const std::string end = spellings(typed).back();
  return !end.empty() && (typed.starts_with('/') ? typed == directory : directory.ends_with('/' + end));
}

std::vector<FieldFamily> find_families(std::span<const Measurement> fields, std::span<const std::size_t> links) {
  std::vector<Sightings> parts = gather_numbered_directories(plain_families(fields, links), fields);
  std::map<std::pair<std::string, std::string>, Sightings> named;
  for (Sightings& part : parts) {
    std::erase_if(part, [&](const Sighting& sighting) {
      const Measurement& field = fields[sighting.field];
      if (!field.chain_name.empty()) named[{field.chain_name, field.extents.to_string()}].push_back(sighting);
      return !field.chain_name.empty();
    });
  }
  parts = split_families(std::move(parts), has_mixed_claims, [](const Sighting& s) { return s.place.couplings; });
  parts = split_families(std::move(parts), has_collision,
                         [&](const Sighting& s) { return fields[s.field].result_directory; });
  parts =
      split_families(std::move(parts), has_collision, [](const Sighting& s) { return name_skeleton(s.place.name); });

  FamilyJoiner joiner(parts, fields);
  std::map<std::size_t, FieldFamily> joined;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    FieldFamily& family = joined[joiner.root(i)];
    if (joiner.root(i) == i) family.name = family_name(parts[i]);
    family.sightings.insert(family.sightings.end(), parts[i].begin(), parts[i].end());
  }
  std::vector<FieldFamily> families;
  for (auto& [root, family] : joined) families.push_back(std::move(family));
  for (auto& [key, sightings] : named) families.push_back({key.first, std::move(sightings)});
  std::ranges::stable_sort(families, natural_less, &FieldFamily::name);
  return families;
}

}  // namespace fugacity
