#include "host/output/provenance/methods.hpp"

#include <algorithm>
#include <functional>

#include "host/io/text/text_file.hpp"
#include "host/output/formats/notation.hpp"
#include "host/output/provenance/bibliography.hpp"
#include "host/output/provenance/sentences.hpp"

namespace fugacity {
namespace {

/// Replaces each citation by what `rewrite` makes of its keys. Other square brackets stay.
std::string with_citations(std::string text, const std::function<std::string(const std::string&)>& rewrite) {
  for (std::size_t open = text.find(" ["); open != std::string::npos; open = text.find(" [", open + 1)) {
    const std::size_t close = text.find(']', open);
    if (close == std::string::npos) break;
    const std::string keys = text.substr(open + 2, close - open - 2);
    if (!keys.empty() && std::ranges::all_of(list_items(keys), is_source))
      text.replace(open, close + 1 - open, rewrite(keys));
  }
  return text;
}

}  // namespace

Methods::Methods(const Provenance& provenance) {
  Sentences sentences(provenance);
  describe_ensembles(sentences);
  describe_generation(sentences);
  describe_measurements(sentences);
  describe_analysis(sentences);
  paragraph = with_citations(sentences.text(), [&](const std::string& keys) {
    for (const std::string& key : list_items(keys)) {
      if (std::ranges::count(references, key) == 0) references.push_back(key);
    }
    return " [" + keys + ']';
  });
}

std::string Methods::latex() const {
  std::string text = with_citations(typeset_latex(paragraph),
                                    [](const std::string& keys) { return "~\\cite{" + replaced(keys, " ", "") + '}'; });
  return replaced(std::move(text), ". ", ".\n") + '\n';
}

std::string Methods::bibtex() const { return bibtex_of(references); }

}  // namespace fugacity
