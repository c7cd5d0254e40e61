// Builds the paragraph of methods. Its sentences are given without the capital and the full stop, and cite the keys of
// bibliography.cpp in square brackets.
#pragma once

#include <functional>
#include <set>
#include <string>
#include <vector>

#include "host/provenance/provenance.hpp"

namespace fugacity {

class Sentences {
 public:
  /// The provenance must outlive this.
  explicit Sentences(const Provenance& provenance) : provenance_(provenance) {}

  [[nodiscard]] const Provenance& provenance() const { return provenance_; }
  [[nodiscard]] const std::vector<EnsembleRecipe>& ensembles() const { return provenance_.ensembles; }
  [[nodiscard]] const std::string& text() const { return text_; }

  void say(const std::string& sentence);
  /// Says each sentence that any ensemble gives once, and for how many it holds unless that is all. An ensemble may
  /// give an empty one.
  void say_of_each(const std::function<std::string(const EnsembleRecipe&)>& sentence_of);
  /// Says the sentence if the method was used, and for how many ensembles unless that is all.
  void say_of(Method method, const std::string& sentence);

 private:
  const Provenance& provenance_;
  std::string text_;
  std::vector<bool> last_subject_;  ///< The ensembles for which the last sentence holds, if that is not all.
};

/// "a", "a and b" or "a, b and c", each item once, with this word for "and".
std::string in_words(const std::vector<std::string>& items, const char* conjunction = "and");
/// "4" or "4 to 6".
std::string range_text(const ValueRange& range);
/// "one step", "4 steps" or "1 to 6 steps".
std::string counted(const ValueRange& range, const std::string& noun);
std::string counted(double count, const std::string& noun);

/// The parts of the paragraph, in their order.
void describe_ensembles(Sentences& sentences);
void describe_generation(Sentences& sentences);
void describe_measurements(Sentences& sentences);
void describe_analysis(Sentences& sentences);

}  // namespace fugacity
