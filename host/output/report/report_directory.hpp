// Puts a report into a directory without touching any file that a report did not write.
#pragma once

#include <filesystem>
#include <functional>

#include "host/output/page/page.hpp"

namespace fugacity {

/// A report is written into a hidden draft, and published when it is whole. The file .fugacity-report lists what was
/// published, with hashes, so a file that the user has changed counts as the user's.
class ReportDirectory {
 public:
  /// Throws InputError if the directory cannot be written, or if its index.html is the user's.
  explicit ReportDirectory(std::filesystem::path directory);
  ReportDirectory(const ReportDirectory&) = delete;
  ReportDirectory& operator=(const ReportDirectory&) = delete;
  ~ReportDirectory();

  [[nodiscard]] const std::filesystem::path& draft() const { return draft_; }
  /// Replaces the last report by the draft. A file of the user's that is in the way stays, with a warning.
  [[nodiscard]] WrittenReport publish(WrittenReport report) const;

 private:
  std::filesystem::path directory_;
  std::filesystem::path draft_;
};

/// Publishes the page that `fill` writes in this directory. If the options only list figures, no directory is touched.
WrittenReport publish_page(const std::filesystem::path& directory, const std::string& title,
                           const FigureOptions& options, const std::function<void(Page&)>& fill);

}  // namespace fugacity
