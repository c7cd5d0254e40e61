// What the build decides on machines with other toolkits and cards, which small scripts stand in for.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include "host/support/installation.hpp"
#include "tests/apps/program.hpp"

namespace fugacity {
namespace {

using testing::HasSubstr;

/// Runs the choice of the toolkit, where nvcc is of this release and rejects every file.
Outcome toolkit_choice(const std::string& release, const std::string& cards, const std::string& options) {
  const Workplace here;
  write_bytes(here / "nvidia-smi", fmt::format("#!/bin/sh\nprintf '{}'\n", cards));
  write_bytes(here / "nvcc", fmt::format("#!/bin/sh\n[ $1 = --version ] && exec echo 'tools, release {}, V1'\n"
                                         "echo 'error: unsupported GNU version'; exit 1\n",
                                         release));
  write_bytes(here / "choose.cmake",
              "cmake_minimum_required(VERSION 3.22)\ninclude(" FUGACITY_DATA_DIR "/../cmake/Toolkit.cmake)\n");
  return here.shell("chmod +x nv*; CUDACXX=$PWD/nvcc CUDAARCHS= PATH=$PWD:$PATH " FUGACITY_CMAKE " " + options +
                    " -P choose.cmake");
}

TEST(BuildChoice, GoesOnWithoutAnUnusableToolkitAndSaysWhy) {
  const Outcome old = toolkit_choice("11.8", "8.0\\n", "-DFUGACITY_CUDA=AUTO");
  EXPECT_EQ(old.status, 0);
  EXPECT_THAT(old.err, testing::AllOf(HasSubstr("for the CPU only"), HasSubstr("too old (release 11.8)")));
  EXPECT_THAT(toolkit_choice("12.4", "", "-DFUGACITY_CUDA=AUTO").err, HasSubstr("unsupported GNU version"));
}

TEST(BuildChoice, RefusesAnUnusableToolkitIfTheGpuEngineIsAskedFor) {
  const Outcome old = toolkit_choice("11.8", "", "-DFUGACITY_CUDA=ON");
  EXPECT_EQ(old.status, 1);
  EXPECT_THAT(old.err, HasSubstr("was asked for"));
}

TEST(BuildChoice, ForThisMachineLooksForAToolkitOnlyIfThereIsACardOrOneIsNamed) {
  const std::string native = "-DFUGACITY_CUDA=AUTO -DFUGACITY_NATIVE_ONLY=ON";
  EXPECT_THAT(toolkit_choice("11.8", "", native).err, HasSubstr("had no GPU"));
  EXPECT_THAT(toolkit_choice("11.8", "9.0\\n", native).err, HasSubstr("too old"));
  EXPECT_THAT(toolkit_choice("11.8", "", native + " -DCMAKE_CUDA_ARCHITECTURES=90").err, HasSubstr("too old"));
}

TEST(Version, ServesClientsThatAskForItOrForAnEarlierOne) {
  const Workplace here;
  write_bytes(here / "ask.cmake",
              "include(" FUGACITY_BUILD_DIR "/fugacityConfigVersion.cmake)\nmessage(${PACKAGE_VERSION_COMPATIBLE})\n");
  const auto answer = [&](const std::string& wanted) {
    return here.shell(FUGACITY_CMAKE " -DPACKAGE_FIND_VERSION=" + wanted + " -P ask.cmake").err;
  };
  for (const std::string wanted : {"0.1", "0.2", "0.3"}) EXPECT_EQ(answer(wanted), "TRUE\n") << wanted;
  EXPECT_EQ(answer("99"), "FALSE\n");
}

TEST(Version, IsThatOfTheCitationFile) {
  EXPECT_THAT(read_bytes(FUGACITY_DATA_DIR "/../CITATION.cff"), HasSubstr("\nversion: " + program_version() + '\n'));
}

}  // namespace
}  // namespace fugacity
