#include "host/io/text/field_name.hpp"

#include <algorithm>
#include <set>
#include <tuple>

#include "host/io/text/number_text.hpp"
#include "host/io/text/text_file.hpp"

namespace fugacity {
namespace {

constexpr std::string_view kDigits = "0123456789";

bool is_one_of(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::ranges::find(words, word) != words.end();
}

std::string without_extension(const std::filesystem::path& name, std::initializer_list<std::string_view> extensions) {
  return is_one_of(lower_case(name.extension().string()), extensions) ? name.stem() : name.filename();
}

/// What a run of digits in a name may be, in rising likelihood of being the counter.
enum class Role { parameter, unmarked, counter, final_counter };

struct DigitRun {
  std::size_t start = 0;
  std::string digits;
  std::string label;  ///< The word before the digits. The decimals of a coupling have the label of the coupling.
  bool is_fraction = false;
  Role role = Role::unmarked;
};

/// The letters that end `text`, in lower case. A separator may follow a word, but not a single letter.
std::string last_word(std::string_view text) {
  const bool is_separated = !text.empty() && std::string_view("_-.=").find(text.back()) != std::string_view::npos;
  text.remove_suffix(is_separated ? 1 : 0);
  const std::string lower = lower_case(text);
  const std::string word = lower.substr(lower.find_last_not_of("abcdefghijklmnopqrstuvwxyz") + 1);
  return is_separated && word.size() == 1 ? "" : word;
}

bool is_coupling_label(std::string_view word) {
  return is_one_of(word, {"b", "beta", "k", "kappa", "m", "ml", "ms", "mu", "csw"});
}

std::vector<DigitRun> digit_runs(const std::string& name) {
  std::vector<DigitRun> runs;
  for (std::size_t end = 0, start = 0; (start = name.find_first_of(kDigits, end)) != std::string::npos;) {
    const bool follows_point = start == end + 1 && (name[end] == '.' || name[end] == 'p');
    end = std::min(name.find_first_not_of(kDigits, start), name.size());
    DigitRun run{start, name.substr(start, end - start), last_word(std::string_view(name).substr(0, start))};
    run.is_fraction = follows_point && !runs.empty() && !runs.back().is_fraction && runs.back().digits.size() == 1 &&
                      is_coupling_label(runs.back().label);
    if (run.is_fraction) run.label = runs.back().label;
    if (!run.is_fraction && end == name.size() && start > 0 && name[start - 1] == '.') {
      run.role = Role::final_counter;
    } else if (is_one_of(run.label, {"n", "cfg", "cnfg", "conf", "config", "traj", "trajectory"})) {
      run.role = Role::counter;
    } else if (is_coupling_label(run.label) ||
               is_one_of(run.label, {"r", "s", "rep", "replica", "stream", "chain", "run", "seed"})) {
      run.role = Role::parameter;
    }
    // openQCD's replicas, as in runr1n12.
    if (run.label == "n" && !runs.empty() && runs.back().label.ends_with('r')) runs.back().role = Role::parameter;
    runs.push_back(std::move(run));
  }
  return runs;
}

/// How one run of digits varies among names that have the same runs.
struct RunSpread {
  Role role = Role::parameter;
  std::set<std::int64_t> values;
  std::size_t families = 0;  ///< How many families the names would form if this run were the counter.

  RunSpread(std::span<const std::vector<DigitRun>> names, std::size_t run) {
    std::set<std::string> rests;
    for (const std::vector<DigitRun>& name : names) {
      values.insert(parse_number<std::int64_t>(name[run].digits).value_or(-1));
      role = std::max(role, name[run].role);
      std::string rest;
      for (std::size_t i = 0; i < name.size(); ++i) rest += i == run ? "" : name[i].digits + ' ';
      rests.insert(std::move(rest));
    }
    families = rests.size();
    // Final digits that join no two names may be decimals, as in conf_10_p0.6512.
    if (families == names.size() && families > 2) role = std::min(role, Role::counter);
  }

  [[nodiscard]] bool may_number_streams() const {
    return *values.rbegin() <= std::max<std::int64_t>(std::ssize(values), 9);
  }
  /// How often the most common step between successive values occurs.
  [[nodiscard]] int equal_steps() const {
    std::map<std::int64_t, int> counts;
    int most = 0;
    for (auto next = values.begin(), last = next++; next != values.end(); last = next++)
      most = std::max(most, ++counts[*next - *last]);
    return most;
  }
};

/// Which run of digits is the counter, in names that have the same runs.
std::size_t choose_counter(std::span<const std::vector<DigitRun>> names) {
  std::vector<RunSpread> spreads;
  for (std::size_t run = 0; run < names.front().size(); ++run) spreads.emplace_back(names, run);
  std::vector<std::tuple<bool, bool, Role, std::size_t, int, std::size_t>> merits;
  for (const RunSpread& spread : spreads) {
    const bool varies = spread.values.size() > 1;
    // In conf1_120 and cfg_120.1 it is the stream that bears the mark, but not in e3_conf.1.
    const auto counts_better = [&](const RunSpread& other) {
      return other.role > Role::parameter && other.families < spread.families &&
             (&other > &spread || !other.may_number_streams() ||
              (other.role >= Role::counter && other.values.size() > 9));
    };
    const bool is_stream = varies && spread.may_number_streams() && std::ranges::any_of(spreads, counts_better);
    const Role role = is_stream ? std::min(spread.role, Role::unmarked) : spread.role;
    // A marked counter that stands still beats a stream number that varies.
    merits.emplace_back(varies && role > Role::parameter, varies || role >= Role::counter, role, spread.values.size(),
                        spread.equal_steps(), merits.size());
  }
  return std::get<5>(std::ranges::max(merits));
}

/// The family with ? for each hash, and for each number that is not marked as a coupling or a stream.
std::string without_tags(std::string family) {
  constexpr std::size_t kShortestHash = 8;
  for (std::size_t start = 0; start < family.size(); ++start) {
    const std::size_t end = std::min(family.find_first_of("_-.", start), family.size());
    const bool is_hash = end - start >= kShortestHash && family.find_first_not_of("0123456789abcdef", start) >= end;
    if (is_hash) family.replace(start, end - start, "?");
    start = is_hash ? start + 1 : end;
  }
  std::vector<DigitRun> runs = digit_runs(family);
  std::ranges::reverse(runs);
  for (const DigitRun& run : runs) {
    if (run.role != Role::parameter) family.replace(run.start, run.digits.size(), "?");
  }
  return family;
}

/// A date, a job number or a hash in the names cuts a chain into families. Three that follow each other are one.
void join_tagged_families(std::vector<NumberedName>& names) {
  std::map<std::string, std::vector<NumberedName*>> by_pattern;
  for (NumberedName& name : names) {
    if (name.number) by_pattern[without_tags(name.family)].push_back(&name);
  }
  for (auto& [pattern, members] : by_pattern) {
    std::ranges::sort(members, {}, [](const NumberedName* name) { return std::tie(name->number, name->family); });
    std::set<std::string> families{members.front()->family};
    std::vector<std::int64_t> numbers{members.front()->number.value_or(0)};
    std::vector<std::int64_t> jumps;  // From one family to the next.
    for (std::size_t i = 1; i < members.size(); ++i) {
      numbers.push_back(members[i]->number.value_or(0));
      families.insert(members[i]->family);
      if (members[i]->family != members[i - 1]->family) jumps.push_back(numbers[i] - numbers[i - 1]);
    }
    std::ranges::sort(jumps);
    if (families.size() < 3 || families.size() != jumps.size() + 1 || jumps.front() == 0 ||
        jumps[(jumps.size() - 1) / 2] > usual_step(numbers))
      continue;
    for (NumberedName* const name : members) name->family = pattern;
  }
}

}  // namespace

std::string uncompressed_name(const std::filesystem::path& file) {
  return without_extension(file, {".gz", ".bz2", ".xz", ".zst"});
}

std::string name_skeleton(const std::filesystem::path& file) {
  std::string skeleton;
  for (const char character : uncompressed_name(file)) {
    const bool is_number = kDigits.find(character) != std::string_view::npos;
    if (!is_number || !skeleton.ends_with('0')) skeleton += is_number ? '0' : character;
  }
  return skeleton;
}

std::vector<NumberedName> number_names(std::span<const std::string> names) {
  std::vector<std::string> stems;
  std::map<std::string, std::vector<std::size_t>> by_shape;
  for (const std::string& name : names) {
    stems.push_back(without_extension(
        name, {".nersc", ".ildg", ".lime", ".scidac", ".milc", ".cnfg", ".openqcd", ".txt", ".dat", ".bin"}));
    by_shape[name_skeleton(stems.back())].push_back(stems.size() - 1);
  }
  std::vector<NumberedName> numbered(names.size(), {"*"});
  for (const auto& [shape, members] : by_shape) {
    std::vector<std::vector<DigitRun>> runs;
    for (const std::size_t member : members) runs.push_back(digit_runs(stems[member]));
    if (runs.front().empty()) continue;
    const std::size_t counter = choose_counter(runs);
    const std::string& first = stems[members.front()];
    const bool is_alone = std::ranges::all_of(members, [&](std::size_t i) { return stems[i] == first; });
    for (std::size_t i = 0; i < members.size(); ++i) {
      const DigitRun& run = runs[i][counter];
      const auto number = parse_number<std::int64_t>(run.digits);
      const bool ends_name = run.start + run.digits.size() == stems[members[i]].size();
      if (!number || (is_alone && run.role < Role::counter && !ends_name)) continue;
      numbered[members[i]] = {std::string(stems[members[i]]).replace(run.start, run.digits.size(), "*"), number};
    }
  }
  join_tagged_families(numbered);
  return numbered;
}

std::int64_t usual_step(std::span<const std::int64_t> numbers) {
  std::vector<std::int64_t> steps;
  for (std::size_t i = 1; i < numbers.size(); ++i) {
    if (numbers[i] > numbers[i - 1]) steps.push_back(numbers[i] - numbers[i - 1]);
  }
  std::ranges::sort(steps);
  return steps.empty() ? 0 : steps[(steps.size() - 1) / 2];
}

std::map<std::string, std::string> couplings_in_name(const std::string& family) {
  std::map<std::string, std::string> couplings;
  const std::vector<DigitRun> runs = digit_runs(family);
  for (std::size_t i = 0; i < runs.size(); ++i) {
    // b1 and b2 are rather streams than couplings.
    if (!is_coupling_label(runs[i].label) || (!runs[i].is_fraction && runs[i].digits.size() < 3)) continue;
    const std::string digits = (runs[i].is_fraction ? runs[i - 1].digits : "") + runs[i].digits;
    couplings[runs[i].label] += digits.substr(0, digits.find_last_not_of('0') + 1) + ' ';
  }
  return couplings;
}

std::map<std::string, std::string> decimal_couplings(const std::filesystem::path& path) {
  std::map<std::string, std::string> couplings;
  for (const std::filesystem::path& part : path) {
    const std::vector<DigitRun> runs = digit_runs(part);
    for (std::size_t i = 0; i < runs.size(); ++i) {
      if (!runs[i].is_fraction) continue;
      const std::string& label = runs[i].label;
      couplings[label == "b" ? "beta" : label == "k" ? "kappa" : label] = runs[i - 1].digits + '.' + runs[i].digits;
    }
  }
  return couplings;
}

}  // namespace fugacity
