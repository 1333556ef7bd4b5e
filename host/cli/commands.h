#pragma once

#include <cstdint>
#include <filesystem>
#include <nlohmann/json_fwd.hpp>
#include <optional>
#include <string>
#include <vector>

#include "host/missions/export.h"
#include "host/planning/planner.h"
#include "host/scenario/mission.h"
#include "host/throughput/throughput.h"

// Each command is a plain struct of its arguments and a `run_command` that takes it. Only
// command_line.cc knows how they are spelt.

namespace pathfront::cli {

enum class Exit : std::uint8_t {
  kDone = 0,
  kFailed = 1,
  kBadInput = 2,
  kNoRoute = 3,
  kInterrupted = 130,
};

struct ScenarioArguments {
  std::string name;
  std::vector<std::string> overrides;
  std::vector<std::filesystem::path> dems;
  /// The ends and the limit flags. Its map and `overrides` are taken from above.
  MissionRequest mission;
};

/// Loads the named scenario and prints its warnings. Without a name it is the flight on `dems`, or
/// the part of that map which a `given` mission needs.
Scenario open_scenario(const ScenarioArguments& arguments, const MissionFile* given = nullptr);
/// The same in two steps, without a given mission.
ScenarioSource scenario_source(const ScenarioArguments& arguments);
Scenario open_scenario(const ScenarioSource& source);
/// The request of arguments that name no scenario.
MissionRequest mission_request(const ScenarioArguments& arguments);

/// Some of them may be defaults that the user has not seen.
void print_limits_checked(const Scenario& scenario);
/// Writes the page of `--report`, and says so.
void write_report(const std::string& file, const nlohmann::json& data, bool quietly);

struct PlanCommand {
  ScenarioArguments scenario;
  std::optional<MissionEnd> from;
  std::optional<MissionEnd> to;
  PlanOptions options;
  std::optional<std::string> out;
  std::optional<std::string> resume;
};

struct EvaluateCommand {
  ScenarioArguments scenario;
  std::string genes;
  Backend backend = Backend::kAuto;
  int device = 0;
  int threads = 0;
};

struct ExportCommand {
  std::string result;
  std::string output;
  ExportOptions options;
  std::vector<std::string> vehicle;  ///< Assignments to keys of `[vehicle]`.
};

struct VerifyCommand {
  std::string mission;
  ScenarioArguments scenario;
  bool json = false;
  std::optional<std::string> report;
};

struct RepairCommand {
  std::string mission;
  ScenarioArguments scenario;
  std::string output;
  bool json = false;
  PlanOptions search;
  std::optional<std::string> report;
};

struct ServeCommand {
  ScenarioArguments map;  ///< Only the files, and the overrides of the map's flags.
  int port = 0;
  bool no_browser = false;
  std::string basemap;
  std::string basemap_credit;
  PlanOptions search;
};

struct StudyCommand {
  std::string study;
  std::string out = "out";
  std::optional<int> runs;
  Backend backend = Backend::kAuto;
  int device = 0;
  int threads = 0;
  std::vector<int> further_devices;
};

struct ListCommand {
  std::optional<std::string> topic;
};

struct BenchCommand {
  ScenarioArguments scenario;  ///< Without a name, the first built-in one.
  bool json = false;
  BenchOptions options;
  std::string label;
  std::optional<std::filesystem::path> out;
  std::vector<std::filesystem::path> compared;  ///< Saved results to show, in place of measuring.
};

Exit run_command(const PlanCommand& command);
Exit run_command(const EvaluateCommand& command);
Exit run_command(const ExportCommand& command);
Exit run_command(const VerifyCommand& command);
Exit run_command(const RepairCommand& command);
Exit run_command(const ServeCommand& command);
Exit run_command(const StudyCommand& command);
Exit run_command(const ListCommand& command);
Exit run_command(const BenchCommand& command);

/// Runs the command that the arguments name. Throws `InputError` for a bad flag or value.
Exit run_command_line(int argc, const char* const* argv);

}  // namespace pathfront::cli
