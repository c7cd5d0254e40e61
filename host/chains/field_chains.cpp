#include "host/chains/field_chains.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "host/chains/field_families.hpp"
#include "host/chains/same_links.hpp"
#include "host/io/natural_order.hpp"
#include "host/io/text/field_name.hpp"

namespace fugacity {
namespace {

/// Whether the headers number the chain. They do if all have a number and no two files share one. A 0 may stand for
/// "unknown", unless it comes first.
bool headers_number(const std::vector<Sighting>& sightings) {
  const Sighting& lowest = *std::ranges::min_element(sightings, {}, &Sighting::number);
  std::map<std::int64_t, const Sighting*> holders;
  const bool are_distinct = std::ranges::all_of(sightings, [&](const Sighting& sighting) {
    const std::int64_t number = sighting.place.trajectory.value_or(-1);
    const Sighting& holder = *holders.try_emplace(number, &sighting).first->second;
    return (number > 0 || (number == 0 && sighting.number == lowest.number)) && holder.links == sighting.links &&
           holder.number == sighting.number;
  });
  return are_distinct && holders.size() > 1;
}

/// Whether the file names number the chain. Only a chain that the user has put together can have one number in several
/// patterns or directories.
bool names_number(const std::vector<Sighting>& sightings, bool is_named) {
  std::map<std::int64_t, std::size_t> links_at;
  return std::ranges::all_of(sightings, [&](const Sighting& sighting) {
    return sighting.number &&
           (!is_named || links_at.try_emplace(*sighting.number, sighting.links).first->second == sighting.links);
  });
}

/// A family in the order of its chain.
struct OrderedFamily {
  FieldFamily family;
  Numbering numbering = Numbering::none;
  std::vector<std::int64_t> numbers{};  ///< The number of each sighting.
  std::size_t length = 0;               ///< How many different numbers there are.
};

OrderedFamily in_order(FieldFamily family, std::span<const Measurement> fields) {
  std::vector<Sighting>& sightings = family.sightings;
  const bool is_named = !fields[sightings.front().field].chain_name.empty();
  const Numbering numbering = headers_number(sightings)           ? Numbering::headers
                              : names_number(sightings, is_named) ? Numbering::names
                                                                  : Numbering::none;
  const auto number_of = [&](const Sighting& sighting) {
    if (numbering == Numbering::none) return std::int64_t{0};
    return (numbering == Numbering::headers ? sighting.place.trajectory : sighting.number).value_or(0);
  };
  const auto label_of = [&](const Sighting& s) { return is_named ? s.file().string() : s.place.name; };
  std::ranges::sort(sightings, [&](const Sighting& a, const Sighting& b) {
    if (number_of(a) != number_of(b)) return number_of(a) < number_of(b);
    if (label_of(a) != label_of(b)) return natural_less(label_of(a), label_of(b));
    return std::tie(a.place.directory, fields[a.field].field_checksum) <
           std::tie(b.place.directory, fields[b.field].field_checksum);
  });
  std::vector<std::int64_t> numbers;
  std::size_t length = 0;
  for (std::size_t i = 0; i < sightings.size(); ++i) {
    const bool is_ranked = numbering == Numbering::none;
    if (i == 0 ||
        (is_ranked ? label_of(sightings[i]) != label_of(sightings[i - 1]) : number_of(sightings[i]) != numbers.back()))
      ++length;
    numbers.push_back(is_ranked ? static_cast<std::int64_t>(length) : number_of(sightings[i]));
  }
  return {std::move(family), numbering, std::move(numbers), length};
}

class ChainBuilder {
 public:
  explicit ChainBuilder(std::span<const Measurement> fields)
      : fields_(fields), links_(label_links(fields)), homes_(fields.size()), is_placed_(fields.size()) {}

  std::vector<FieldChain> build() && {
    std::vector<OrderedFamily> families;
    if (!std::ranges::all_of(fields_, [](const Measurement& field) { return field.position.has_value(); })) {
      for (FieldFamily& family : find_families(fields_, links_))
        families.push_back(in_order(std::move(family), fields_));
    }
    chains_.resize(families.size());
    add_own_chains(chains_within_families(families));
    std::vector<std::size_t> longest_first;
    for (std::size_t i = 0; i < families.size(); ++i) longest_first.push_back(i);
    std::ranges::stable_sort(longest_first, std::greater{}, [&](std::size_t i) { return families[i].length; });
    for (const std::size_t i : longest_first) add_family(i, families[i]);

    for (FieldChain& chain : chains_)
      std::erase_if(chain.entries, [](const ChainEntry& entry) { return entry.fields.empty(); });
    std::erase_if(chains_, [](const FieldChain& chain) { return chain.entries.empty(); });
    return std::move(chains_);
  }

 private:
  /// The chain in which some links count, and their entries there.
  struct Home {
    std::size_t chain = 0;
    std::vector<std::size_t> entries;
  };

  /// Our own chains of which a family has every field, and more: some files have lost their header, or their original.
  [[nodiscard]] std::set<std::uint64_t> chains_within_families(std::span<const OrderedFamily> families) const {
    std::map<std::size_t, std::uint64_t> owners;
    for (std::size_t i = 0; i < fields_.size(); ++i) {
      if (const auto& position = fields_[i].position) owners.emplace(links_[i], position->chain_id);
    }
    std::map<std::uint64_t, std::size_t> sizes;
    for (const auto& [links, chain] : owners) ++sizes[chain];
    std::set<std::uint64_t> within;
    for (const OrderedFamily& ordered : families) {
      std::map<std::optional<std::uint64_t>, std::set<std::size_t>> by_owner;
      for (const Sighting& sighting : ordered.family.sightings) {
        const auto owner = owners.find(sighting.links);
        by_owner[owner == owners.end() ? std::nullopt : std::optional(owner->second)].insert(sighting.links);
      }
      if (by_owner.size() != 2 || !by_owner.contains(std::nullopt)) continue;
      const std::uint64_t chain = by_owner.rbegin()->first.value_or(0);
      if (by_owner[chain].size() == sizes[chain]) within.insert(chain);
    }
    return within;
  }

  void add_entry(std::size_t chain, std::size_t links, std::int64_t number, const std::string& file) {
    Home& home = homes_[links];
    std::vector<ChainEntry>& entries = chains_[chain].entries;
    entries.push_back({{}, number, file, static_cast<int>(home.entries.size())});
    if (!home.entries.empty() && home.chain != chain) return;
    home.chain = chain;
    home.entries.push_back(entries.size() - 1);
  }

  void place(std::size_t field, ChainEntry& entry) {
    if (!is_placed_[field]) entry.fields.push_back(field);
    is_placed_[field] = true;
  }

  void add_own_chains(const std::set<std::uint64_t>& left_out) {
    std::map<std::uint64_t, std::map<std::int64_t, std::vector<std::size_t>>> by_position;
    for (std::size_t i = 0; i < fields_.size(); ++i) {
      const auto& position = fields_[i].position;
      if (position && !left_out.contains(position->chain_id))
        by_position[position->chain_id][position->trajectory].push_back(i);
    }
    for (const auto& [id, trajectories] : by_position) {
      chains_.push_back({fmt::format("chain {:016x}", id), Numbering::position});
      for (const auto& [trajectory, members] : trajectories) {
        add_entry(chains_.size() - 1, links_[members.front()], trajectory, fields_[members.front()].field_file);
        for (const std::size_t field : members) place(field, chains_.back().entries.back());
      }
    }
  }

  void add_family(std::size_t chain, const OrderedFamily& ordered) {
    const std::vector<Sighting>& sightings = ordered.family.sightings;
    chains_[chain] = {ordered.family.name, ordered.numbering, {}, sightings.front().family};
    const std::int64_t step = usual_step(ordered.numbers);
    struct Met {
      std::size_t sighting;  ///< The last sighting with these links.
      std::size_t rank;      ///< How often the links were repeated until then.
    };
    std::map<std::size_t, Met> met;
    std::int64_t previous = 0;  // The number before the present one.
    for (std::size_t i = 0; i < sightings.size(); ++i) {
      const Sighting& sighting = sightings[i];
      const std::int64_t number = ordered.numbers[i];
      if (i > 0 && number != ordered.numbers[i - 1]) previous = ordered.numbers[i - 1];
      auto& [last, rank] = met.try_emplace(sighting.links, Met{i, 0}).first->second;
      const bool is_counted = ordered.numbering != Numbering::none ||
                              (sighting.family == sightings[last].family && sighting.number != sightings[last].number);
      if (is_counted && ordered.numbers[last] == previous && number > ordered.numbers[last] &&
          number - previous <= step)
        ++rank;
      last = i;
      const Home& home = homes_[sighting.links];
      if (home.entries.empty() || (home.chain == chain && rank == home.entries.size()))
        add_entry(chain, sighting.links, number, sighting.file());
      place(sighting.field, chains_[home.chain].entries[home.entries[std::min(rank, home.entries.size() - 1)]]);
    }
  }

  std::span<const Measurement> fields_;
  std::vector<std::size_t> links_;
  std::vector<Home> homes_;  ///< Indexed by the label of the links.
  std::vector<bool> is_placed_;
  std::vector<FieldChain> chains_;
};

}  // namespace

std::vector<FieldChain> arrange_chains(std::span<const Measurement> fields) { return ChainBuilder(fields).build(); }

Remark gap_note(std::span<const std::int64_t> numbers, std::span<const std::string> files, std::int64_t usual) {
  std::vector<std::size_t> gaps;
  for (std::size_t i = 1; i < numbers.size(); ++i) {
    if (numbers[i] - numbers[i - 1] > usual) gaps.push_back(i);
  }
  if (gaps.empty()) return {};
  return {Code::gaps, gaps.size(), files[gaps.front() - 1], files[gaps.front()]};
}

Diagnostics numbering_notes(const FieldChain& chain) {
  if (chain.is_own()) return {};
  Diagnostics notes;
  std::vector<std::int64_t> numbers;
  std::vector<std::string> files;
  for (const ChainEntry& entry : chain.entries) {
    numbers.push_back(entry.number);
    files.push_back(entry.file);
  }
  if (chain.numbering != Numbering::none) notes.add(gap_note(numbers, files, usual_step(numbers)));
  if (const auto twin = std::ranges::adjacent_find(numbers); twin != numbers.end())
    notes.add({Code::same_number, files[twin - numbers.begin()]});
  return notes;
}

Remark division_note(std::span<const FieldChain> chains) {
  constexpr std::size_t kManyFragments = 5;

  struct Start {
    const FieldChain* chain;
    int count;
  };
  std::map<std::int64_t, Start> starts;
  std::vector<const FieldChain*> fragments;
  for (const FieldChain& chain : chains) {
    if (chain.is_own()) continue;
    if (chain.entries.size() <= 2) fragments.push_back(&chain);
    if (chain.numbering != Numbering::none)
      ++starts.try_emplace(chain.entries.front().number, Start{&chain, 0}).first->second.count;
  }
  if (fragments.size() >= kManyFragments)
    return {Code::chain_fragments, fragments.size(), fragments[0]->name, fragments[1]->name};
  for (const auto& [first, start] : starts) {
    const std::vector<ChainEntry>& entries = start.chain->entries;
    if (start.count > 1 || entries.size() < 2) continue;
    const std::int64_t last = entries.back().number;
    const auto next = starts.upper_bound(last);
    if (next == starts.end() || next->first - last != last - entries[entries.size() - 2].number) continue;
    return {Code::continued_numbers, next->second.chain->name, start.chain->name};
  }
  return {};
}

}  // namespace fugacity
