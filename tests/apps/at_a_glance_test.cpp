// What a new user sees first: the table, the status, the help and the report's files.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include <csignal>
#include <regex>
#include <sstream>

#include "tests/apps/program.hpp"

namespace fugacity {
namespace {

TEST(AtAGlance, AScanIsOneShortTable) {
  const Workplace here;
  const std::string text = here.attempt("analyze \"$DATA/measurements/scan\"").out;
  EXPECT_LE(occurrences(text, "\n"), 50);
  std::istringstream lines(text);
  int rows = 0;
  for (std::string line; std::getline(lines, line);) {
    EXPECT_LE(line.size(), 100) << line;
    rows += std::regex_search(line, std::regex(R"(^ ?\d+ .*\d\(\d+\))")) ? 1 : 0;
  }
  EXPECT_EQ(rows, 12);
  EXPECT_EQ(occurrences(text, "Warning, rows 1-12"), 1);
  EXPECT_THAT(here.attempt("analyze \"$DATA/measurements/scan\" --full").out, testing::EndsWith(text));
}

TEST(AtAGlance, MuTakesRanges) {
  const Workplace here;
  EXPECT_EQ(here.succeed("analyze \"$DATA/sample\" --mu 0.1:0.3:0.1,1"),
            here.succeed("analyze \"$DATA/sample\" --mu 0.1,0.2,0.3,1"));
  for (const char* const range : {"1:0:0.1", "0:1", "0:1:0", "0:x:1"})
    here.expect_error(fmt::format("analyze \"$DATA/sample\" --mu {}", range), 2, "FIRST:LAST:STEP");
}

TEST(AtAGlance, StatusTellsRunningFromStoppedAndFinished) {
  const Workplace here;
  const std::string generate = "generate --lattice 4x4x4x4 --beta 2.4 --kappa 0.1 --thermalize 0 --steps 4 ";
  Process job(here.path(), Workplace::command(generate + "--trajectories 100000 -o long"));
  ASSERT_TRUE(job.wait_for_message("generate:"));
  EXPECT_EQ(here.succeed("status long").at("state"), "running");
  job.signal(SIGTERM);
  job.finish();
  const auto stopped = here.succeed("status long");
  EXPECT_EQ(stopped.at("state"), "stopped");
  EXPECT_EQ(stopped.at("planned_trajectories"), 100000);
  EXPECT_GT(stopped.at("seconds_left"), 0);
  here.succeed(generate + "--trajectories 2 -o short");
  EXPECT_THAT(here.attempt("status short").out, testing::HasSubstr("is finished: 2 of 2 trajectories"));
}

TEST(AtAGlance, TheExamplesOfTheHelpWorkAnywhere) {
  const Workplace here;
  for (const char* const command :
       {"measure", "pack", "inspect", "convert", "status", "free-gas", "hadron-gas", "manual", "scale chiral-fit",
        "scale kc", "scale lcp", "scale tc", "scale temperature"}) {
    const std::string help = here.attempt(std::string(command) + " --help").out;
    const std::size_t example = help.rfind("\n  fugacity ");
    ASSERT_NE(example, std::string::npos) << command;
    const Outcome outcome = here.shell("\"$FUGACITY\"" + help.substr(help.find("y ", example) + 1));
    EXPECT_EQ(outcome.status, 0) << command << outcome.err;
  }
  EXPECT_THAT(here.attempt("run --help").out, testing::HasSubstr("\nIntegration:\n"));
}

TEST(AtAGlance, TheShellCompletesCommandsAndOptions) {
  const Workplace here;
  const auto offers = [&](const std::string& words) {
    write_bytes(here / "try", fmt::format(R"(source <("$FUGACITY" manual bash); COMP_WORDS=(fugacity {})
COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1)); _fugacity; echo "${{COMPREPLY[@]}}")",
                                          words));
    return here.shell("export FUGACITY; bash try").out;
  };
  EXPECT_EQ(offers("ana"), "analyze\n");
  EXPECT_EQ(offers("scale chi"), "chiral-fit\n");
  EXPECT_EQ(offers("run my.toml --traj"), "--trajectories\n");
  EXPECT_THAT(here.attempt("manual man").out, testing::HasSubstr("\\-\\-kappa\\-strange"));
}

TEST(AtAGlance, TheReportHasNoEmptyFileAndLinksOnlyToItsAttachments) {
  const Workplace here;
  here.succeed("report \"$DATA/measurements/validation\" -o report");
  std::map<std::string, int> kinds;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(here / "report")) {
    if (!entry.is_regular_file()) continue;
    EXPECT_GT(entry.file_size(), 0) << entry.path();
    if (entry.path().parent_path() != here / "report") ++kinds[entry.path().extension()];
  }
  EXPECT_GT(kinds[".tex"], 0);
  EXPECT_EQ(kinds[".pdf"], kinds[".svg"]);
  EXPECT_EQ(kinds[".csv"], kinds[".tex"] + kinds[".gp"]);
  const std::string page = read_bytes(here / "report/index.html");
  const std::array attachments{"methods.tex", "references.bib", "provenance.json"};
  for (const std::string name : attachments) {
    EXPECT_EQ(occurrences(page, "<a href=\"" + name + '"'), 1);
    EXPECT_TRUE(exists(here / "report" / name)) << name;
  }
  EXPECT_EQ(occurrences(page, "<a href=\""), occurrences(page, "<a href=\"#") + std::ssize(attachments));
}

}  // namespace
}  // namespace fugacity
