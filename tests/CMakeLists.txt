find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)
include(GoogleTest)

add_library(fugacity_test_support INTERFACE)
target_link_libraries(fugacity_test_support INTERFACE fugacity_settings GTest::gtest_main GTest::gmock rapidcheck)
target_compile_definitions(fugacity_test_support INTERFACE FUGACITY_DATA_DIR="${PROJECT_SOURCE_DIR}/data"
                                                           FUGACITY_SHARED_DIR="${PROJECT_SOURCE_DIR}/../shared")
# Tests spend their time in the libraries, so their own code is compiled for a short build.
add_compile_options($<$<COMPILE_LANGUAGE:CXX>:-O1>)

# These take most of the time of all tests. They get the label `long`, which scripts/test leaves to .ci/run.
set(long_tests
    AtAGlance.*
    BenchAll.*
    Campaign.*
    Chain.*
    Commands.DryRunPrints*
    Correlators.GoFrom*
    Coverage*
    DeleteFields.*
    Densities.MatchTheDense*
    EmulatedNode.*
    EosRun.Goes*
    EosRun.Takes*
    EquationOfState.RecoversAKnownPartitionFunction*
    Errors.MatchTheScatter*
    Errors.SplitInto*
    Fluctuations.AreTheDerivatives*
    HeavyQuarks.FitsReturn*
    ImaginaryMu.FitsGive*
    ImaginaryMu.PadeFits*
    ImaginaryMu.TheCurvature*
    ImaginaryMuRun.A*
    Library.ServesTheExample*
    NamedCard.GivesGeneration*
    NamedCard.SharesChains*
    OwnScale.GivesTheSame*
    OwnScale.SyntheticEnsembles*
    Pack.GivesTheAnalysis*
    Pilot.Foresees*
    RationalHmc.TwoSingle*
    Regress.PassesFromAnInstalledCopy
    Report.Touches*
    RoughFields/ExactScalarTraces.*
    RoughFields/ExactTraces.*/0
    RoughFields/ExactTraces.*/2
    RoughFields/ExactTraces.*/3
    RunState.ATarget*
    ScalarTraces.Noisy*
    ScaleObservables.GoFrom*
    Schemes/NoisyTraces.*
    ShippedData.*
    StaticPotential.Gives*
    StrangeQuark.*
    TargetError.*
    Traces.OfThePapersMethod*
    TunedChains.*
    UserInput.*
    Windows.Foresee*
    Windows.KnowTheShare*)
list(JOIN long_tests ":" long_tests)

# Suites named Gpu* get the label `gpu`, and suites named Shared* the label `shared`.
function(fugacity_discover_tests target)
  set(options DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES)
  gtest_discover_tests(${target} ${options} TEST_FILTER "-Gpu*:Shared*:${long_tests}")
  gtest_discover_tests(${target} ${options} TEST_FILTER "${long_tests}" PROPERTIES LABELS long)
  gtest_discover_tests(${target} ${options} TEST_FILTER "Gpu*" PROPERTIES LABELS gpu)
  gtest_discover_tests(${target} ${options} TEST_FILTER "Shared*" PROPERTIES LABELS shared)
endfunction()

# One translation unit per executable, because the headers take longer to compile than the tests.
function(fugacity_add_tests target)
  add_executable(${target} ${ARGN})
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  target_link_libraries(${target} PRIVATE fugacity_test_support)
  fugacity_discover_tests(${target})
endfunction()

add_subdirectory(apps)
add_subdirectory(cuda)
add_subdirectory(emulator)
add_subdirectory(host)
add_subdirectory(host/io)
add_subdirectory(host/analysis)

# Compiled only so that they are linted, and do not go stale.
add_library(fugacity_fuzz_readers OBJECT fuzz/readers.cpp)
add_executable(example_pion ../examples/pion.cpp)
target_link_libraries(fugacity_fuzz_readers PRIVATE fugacity_settings)
target_link_libraries(example_pion PRIVATE fugacity::fugacity)
