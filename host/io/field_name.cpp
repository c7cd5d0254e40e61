#include "host/io/field_name.hpp"

#include <algorithm>
#include <set>
#include <tuple>

#include "host/io/number_text.hpp"
#include "host/io/text_file.hpp"

namespace fugacity {
namespace {

constexpr std::string_view kDigits = "0123456789";

bool is_one_of(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::ranges::find(words, word) != words.end();
}

std::string without_extension(const std::filesystem::path& name, std::initializer_list<std::string_view> extensions) {
  return is_one_of(lower_case(name.extension().string()), extensions) ? name.stem() : name.filename();
}

/// In rising likelihood of being the counter.
enum class Role { parameter, unmarked, counter, final_counter };

struct DigitRun {
  std::size_t start = 0;
  std::string digits;
  std::string label;  ///< The word before it. The decimals of a coupling have the label of the coupling.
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

/// Which run of digits counts, in names that have the same runs.
std::size_t choose_counter(std::span<const std::vector<DigitRun>> names) {
  std::vector<std::tuple<bool, bool, Role, std::size_t, std::size_t>> merits;
  for (std::size_t run = 0; run < names.front().size(); ++run) {
    std::set<std::optional<std::int64_t>> values;
    Role role = Role::parameter;
    for (const std::vector<DigitRun>& name : names) {
      values.insert(parse_number<std::int64_t>(name[run].digits));
      role = std::max(role, name[run].role);
    }
    const bool varies = values.size() > 1;
    // A marked counter that stands still beats a stream number that varies.
    merits.emplace_back(varies && role > Role::parameter, varies || role >= Role::counter, role, values.size(), run);
  }
  return std::get<4>(std::ranges::max(merits));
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
  return numbered;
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

}  // namespace fugacity
