#include <gmock/gmock.h>

#include <algorithm>
#include <chrono>
#include <csignal>
#include <sstream>
#include <thread>

#include "host/io/text_file.h"
#include "tests/host/small_scenarios.h"
#include "tests/support/program.h"

namespace pathfront {
namespace {

using testing::HasSubstr;

class StudyProgram : public testing::Test {
 protected:
  StudyProgram() {
    folder.write("hill.toml", test::kHillScenario);
    folder.write("study.toml", small_study);
  }

  static std::vector<std::string> command(const std::string& out, const char* runs = "3") {
    return {test::pathfront_program(), "study", "study.toml", "--out", out, "--runs", runs};
  }
  test::ProgramResult run(const std::vector<std::string>& arguments) const {
    return test::Program(arguments, folder.path()).wait();
  }
  /// Two ranks on this machine, which talk through shared memory.
  test::ProgramResult run_on_two_ranks(const std::vector<std::string>& arguments) const {
    const char* script =
        "ASAN_OPTIONS=detect_leaks=0 exec mpirun --allow-run-as-root --oversubscribe --mca pml ob1 "
        "--mca btl self,vader --mca oob_tcp_if_include lo -n 2 \"$0\" \"$@\"";
    std::vector<std::string> launch = {"sh", "-c", script};
    launch.insert(launch.end(), arguments.begin(), arguments.end());
    return run(launch);
  }

  /// All that does not depend on the clock.
  std::string tables(const std::string& out) const {
    std::string text;
    for (const char* name : {"summary.md", "summary.csv", "summary.tex", "tests.md", "fronts.csv",
                             "normalisation.csv", "convergence.csv"}) {
      text += test::contents(folder / out / name);
    }
    std::istringstream rows(test::contents(folder / out / "runs.csv"));
    for (std::string row; std::getline(rows, row);) {
      std::vector<std::string_view> cells = words_of(row, ",");
      cells.erase(cells.begin() + 15);  // The seconds.
      for (const std::string_view cell : cells) text.append(cell).append(",");
    }
    return text;
  }

  std::vector<std::string> saved_runs() const {
    if (!std::filesystem::exists(folder / "out/runs")) return {};
    std::vector<std::string> names = test::listing(folder / "out/runs");
    std::erase_if(names, [](const std::string& name) { return !name.ends_with(".run"); });
    return names;
  }
  void wait_for_a_saved_run() const {
    for (int tries = 0; tries < 60'000 && saved_runs().empty(); ++tries) {
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
    }
  }

  void expect_refusal(const std::string& reason) const {
    const std::string before = tables("out") + test::contents(folder / "out/study.json");
    const test::ProgramResult result = run(command("out"));
    EXPECT_EQ(result.status, 2);
    EXPECT_THAT(result.err, HasSubstr(reason));
    EXPECT_EQ(tables("out") + test::contents(folder / "out/study.json"), before);
    EXPECT_EQ(saved_runs().size(), 6);
  }

  test::TemporaryFolder folder;
  const std::string small_study =
      "format = 1\nruns = 1\nscenarios = ['hill.toml']\nalgorithms = ['nsga2', 'tscea']\n";
};

TEST_F(StudyProgram, GivesTheSameTablesAfterAKill) {
  {
    const test::Program killed(command("out", "10"), folder.path());
    wait_for_a_saved_run();
  }
  const std::size_t saved = saved_runs().size();
  folder.write("out/runs/.pathfront-1-0.tmp", "half a run");
  const test::ProgramResult resumed = run(command("out", "10"));
  ASSERT_EQ(resumed.status, 0) << resumed.err;
  EXPECT_THAT(resumed.out, HasSubstr(", " + std::to_string(saved) + " saved earlier"));
  EXPECT_EQ(test::listing(folder / "out/runs").size(), 20);

  std::vector<std::string> alone = command("alone", "10");
  alone.insert(alone.end(), {"--threads", "1"});
  ASSERT_EQ(run(alone).status, 0);
  EXPECT_EQ(tables("out"), tables("alone"));
  EXPECT_THAT(test::contents(folder / "out/report.html"), HasSubstr("tscea"));
}

TEST_F(StudyProgram, RedoesDamagedRunsAndTakesMoreSeeds) {
  ASSERT_EQ(run(command("out")).status, 0);
  const std::string expected = tables("out");
  const std::vector<std::string> names = saved_runs();
  std::string text = test::contents(folder / "out/runs" / names[0]);
  folder.write("out/runs/" + names[1], text);  // Sound, but of another seed.
  folder.write("out/runs/" + names[2], std::string(100, '\0'));
  text[text.find_first_of("0123456789")] ^= 1;
  folder.write("out/runs/" + names[0], text);
  EXPECT_THAT(run(command("out")).out, HasSubstr("3 done now, 3 saved earlier"));
  EXPECT_EQ(tables("out"), expected);
  EXPECT_THAT(run(command("out", "4")).out, HasSubstr("2 done now, 6 saved earlier"));
}

TEST_F(StudyProgram, RefusesToMixSettings) {
  ASSERT_EQ(run(command("out")).status, 0);
  folder.write("study.toml", small_study + "evaluations = 400");
  expect_refusal("scenario 'hill.toml': evaluations was 800 and is now 400");
  folder.write("study.toml", small_study);
  folder.write("hill.toml", test::kHillScenario + "[vehicle]\nspeed = [1, 20]");
  expect_refusal("its text has changed");
  folder.write("out/study.json", "{\"format\": 2}");
  expect_refusal("has format 2");
  folder.write("out/study.json", "[");
  expect_refusal("is damaged");
}

TEST_F(StudyProgram, RefusesAChangedElevationFile) {
  const std::string grid = "ncols 2\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 1000\n0 0\n0 ";
  folder.write("map.asc", grid + "1\n");
  folder.write("study.toml", R"(runs = 1
evaluations = 100
algorithms = ["nsga2", "tscea"]
[[scenarios]]
name = "appms-real"
dem = "map.asc"
set = ["terrain.cell_size=1000", "path.points=2"]
)");
  const test::ProgramResult first = run(command("out"));
  ASSERT_EQ(first.status, 0) << first.err;
  folder.write("map.asc", grid + "2\n");
  expect_refusal("its map has changed");
}

TEST_F(StudyProgram, KeepsItsRunsWhenInterrupted) {
  test::Program program(command("out", "5000"), folder.path());
  wait_for_a_saved_run();
  program.signal_once_handled(SIGINT);
  const test::ProgramResult result = program.wait();
  EXPECT_EQ(result.status, 130);
  EXPECT_THAT(result.err, HasSubstr(" of 10,000 runs saved"));
  EXPECT_THAT(test::listing(folder / "out"), testing::ElementsAre("runs", "study.json"));
}

TEST_F(StudyProgram, TwoRanksGiveTheTablesOfOneProcess) {
  if (!std::filesystem::exists(PATHFRONT_PROGRAM_DIR "/libpathfront_mpi.so") ||
      run({"sh", "-c", "mpirun --version | grep -q 'Open MPI'"}).status != 0) {
    GTEST_SKIP() << "needs a build with Open MPI, and its mpirun";
  }
  const test::ProgramResult shared = run_on_two_ranks(command("out"));
  ASSERT_EQ(shared.status, 0) << shared.err;
  const test::ProgramResult alone = run(command("alone"));
  EXPECT_EQ(std::ranges::count(shared.out, '\n'), std::ranges::count(alone.out, '\n'));
  EXPECT_EQ(tables("out"), tables("alone"));
  EXPECT_EQ(saved_runs().size(), 6);

  folder.write("study.toml", small_study + "evaluations = 400");
  const test::ProgramResult refused = run_on_two_ranks(command("out"));
  EXPECT_EQ(refused.status, 2);
  EXPECT_THAT(refused.err, HasSubstr("different settings"));
}

}  // namespace
}  // namespace pathfront
