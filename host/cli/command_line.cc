// The only file that includes CLI11, which is slow to compile.

#include <fmt/core.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <functional>
#include <limits>
#include <memory>

#include "host/cli/commands.h"
#include "host/cli/terminal.h"
#include "host/io/number.h"
#include "host/io/size_limits.h"
#include "host/io/text_file.h"
#include "host/planning/devices.h"
#include "host/scenario/conditions.h"
#include "host/version.h"
#include "kernels/error.h"
#include "kernels/names.h"

namespace pathfront::cli {
namespace {

std::vector<std::string_view> items_of(const char* flag, std::string_view list) {
  std::vector<std::string_view> items = words_of(list, ", ");
  if (items.empty()) throw InputError(fmt::format("{} must not be empty", flag));
  return items;
}

/// Declares the arguments of one command. All arrive as text, so that the messages are our own.
class Flags {
 public:
  explicit Flags(CLI::App& command) : command_(command) {}

  CLI::Option* add(const std::string& flag, const char* kind, const std::string& help,
                   const std::function<void(const std::string&)>& take) {
    const auto take_each = [flag, take](const CLI::results_t& values) {
      for (const std::string& value : values) {
        if (value.empty()) throw InputError(fmt::format("{} must not be empty", flag));
        take(value);
      }
      return true;
    };
    return command_.add_option(flag, take_each, help)->type_name(kind)->take_all();
  }

  template <class Target>
  CLI::Option* text(const std::string& flag, const char* kind, Target& target, const char* help) {
    return add(flag, kind, help, [&target](const std::string& value) { target = value; });
  }

  template <class Target>
  void whole(const char* flag, Target& target, std::uint64_t low, std::uint64_t high,
             const char* help) {
    add(flag, "N", help,
        [=, &target](const std::string& value) { target = whole_value(flag, value, low, high); });
  }

  /// Whole numbers from 1, with commas between them.
  template <class Whole>
  void wholes(const char* flag, std::vector<Whole>& target, std::uint64_t high, const char* help) {
    add(flag, "N[,N...]", help, [=, &target](const std::string& value) {
      target.clear();
      for (const std::string_view item : items_of(flag, value)) {
        target.push_back(static_cast<Whole>(whole_value(flag, item, 1, high)));
      }
    });
  }

  template <class Target>
  void positive(const char* flag, const char* kind, Target& target, const char* help) {
    add(flag, kind, help,
        [=, &target](const std::string& value) { target = positive_value(flag, value); });
  }

  void toggle(const char* flag, bool& target, const std::string& help, bool value = true) {
    command_.add_flag_callback(flag, [&target, value] { target = value; }, help);
  }

  /// Returns --dem.
  CLI::Option* map(ScenarioArguments& scenario, const char* dem_help) {
    CLI::Option* dem = add("--dem", "FILE|FOLDER", dem_help, [&scenario](const std::string& value) {
      scenario.dems.emplace_back(value);
    });
    const auto terrain_key = [&](const char* flag, const char* key, const char* kind,
                                 const char* help) {
      add(flag, kind, help, [&scenario, key](const std::string& value) {
        scenario.overrides.push_back(fmt::format("terrain.{}={}", key, value));
      })->group("Where the elevation file is silent or wrong");
    };
    terrain_key("--crs", "crs", "CRS", "Its coordinate system, as in EPSG:32610");
    terrain_key("--extent", "extent", "W,S,E,N", "Its outer edges, in that system or in degrees");
    terrain_key("--cell-size", "cell_size", "M[,M]", "Its cells, for positions given as x and y");
    terrain_key("--height-unit", "height_unit", "UNIT", "m, ft, us-ft, dm, cm or mm");
    terrain_key("--nodata", "nodata", "M", "The height of missing cells (default: not flown over)");
    return dem;
  }

  /// Returns the scenario's own argument.
  CLI::Option* scenario(ScenarioArguments& scenario, const char* argument = "SCENARIO") {
    add("--set", "KEY=VALUE", "Override a key of the scenario, as in limits.clearance=30",
        [&scenario](const std::string& value) { scenario.overrides.push_back(value); });
    map(scenario, "The map, in place of the scenario's; repeat it for several tiles");
    return text(argument, "", scenario.name, "A TOML file, or a name from 'list scenarios'");
  }

  void mission_end(const char* flag, std::optional<MissionEnd>& end, const char* help) {
    add(flag, "LAT,LON[,HEIGHT]", help,
        [flag, &end](const std::string& value) { end = coordinates_value(flag, value); });
  }

  /// The limits of a mission that has no scenario file.
  void mission_limits(MissionRequest& mission) {
    for (const LimitInfo& info : limit_catalog()) {
      const LimitSetting& setting = info.setting;
      if (setting.flag.empty()) continue;
      const std::string flag(setting.flag);
      std::string help(setting.help);
      if (const auto usual = setting.operational_default)
        help += fmt::format(" (default {:g})", *usual);
      if (info.limit == Limit::kRadio) {
        add(flag, "LAT,LON,HEIGHT", help, [flag, &mission](const std::string& value) {
          mission.radio.push_back(coordinates_value(flag, value));
        });
        continue;
      }
      if (info.limit == Limit::kNoFly) {
        add(flag, "FILE", help,
            [&mission](const std::string& value) { mission.no_fly.emplace_back(value); });
        continue;
      }
      add(flag, info.unit == Unit::kDegrees ? "DEG" : "M", help,
          [flag, key = std::string(setting.key), &mission](const std::string& value) {
            mission.limits[key] = limit_value(key, flag, value);
          });
    }
  }

  /// Each flag stands for a key of the scenario's `[vehicle]` or `[wind]`.
  void vehicle(std::vector<std::string>& overrides, bool returns = false) {
    const auto key = [&](const char* flag, const char* name, const char* kind, const char* help) {
      add(flag, kind, help, [&overrides, name](const std::string& value) {
        overrides.push_back(fmt::format("vehicle.{}={}", name, value));
      });
    };
    add("--vehicle", "KIND|FILE",
        "multicopter, plane, vtol or a TOML file (default: the mission's, or multicopter)",
        [&overrides](const std::string& value) { overrides.push_back(vehicle_assignment(value)); });
    add("--speed", "M/S", "The airspeed (default: the vehicle's)",
        [&overrides](const std::string& value) { overrides.push_back(speed_assignment(value)); });
    add("--wind", "FROM_DEGREES,M/S|FILE", "From true north, or a raster of east and north parts",
        [&overrides](const std::string& value) {
          std::ranges::move(wind_assignments(value), std::back_inserter(overrides));
        });
    key("--autopilot", "autopilot", "NAME", "ardupilot or px4 (default: the file's, or both)");
    if (!returns) return;
    key("--return-height", "return_height", "M",
        "Of a return to launch, above home (default: the autopilot's)");
  }

  /// Each flag stands for a key of the scenario's `[[flight]]`.
  void headings(std::vector<std::string>& overrides) {
    const auto key = [&](const char* flag, const char* name, const char* help) {
      add(flag, "DEG", help, [&overrides, flag, name](const std::string& value) {
        overrides.push_back(fmt::format("flight.{}={}", name, number_value(flag, value)));
      });
    };
    key("--take-off-heading", "take_off_heading",
        "Of a plane or a VTOL, from true north (default: into the wind, where there is room)");
    key("--landing-heading", "landing_heading", "The same for its landing");
  }

  /// With `further_devices`, --device takes a list.
  void hardware(Backend& backend, int& device, int& threads,
                std::vector<int>* further_devices = nullptr) {
    add("--backend", "NAME", "auto (default), cuda, cpu or reference",
        [&backend](const std::string& value) { backend = backend_named(value); });
    if (further_devices == nullptr) {
      whole("--device", device, 0, kHighestDevice, "The CUDA device (default 0)");
    } else {
      add("--device", "N[,N...]|all", "The CUDA devices (default 0)",
          [&device, further_devices](const std::string& value) {
            const std::vector<int> devices = devices_value("--device", value);
            device = devices.front();
            further_devices->assign(devices.begin() + 1, devices.end());
          });
    }
    whole("--threads", threads, 0, 65'536, "The most threads to use (default 0: all cores)");
  }

  /// Takes one or more files. It is an error to give it with any argument declared before it.
  void exclusive_files(const char* flag, std::vector<std::filesystem::path>& files,
                       const char* help) {
    const auto take = [flag, &files, earlier = command_.get_options()](const std::string& value) {
      for (const CLI::Option* other : earlier) {
        if (other->count() == 0) continue;
        throw InputError(fmt::format("{} does not go with {}", other->get_name(), flag));
      }
      files.emplace_back(value);
    };
    add(flag, "FILE|DIR", help, take)->expected(1, -1)->allow_extra_args();
  }

 private:
  CLI::App& command_;
};

void declare(Flags& flags, PlanCommand& command) {
  PlanOptions& options = command.options;
  flags.text("--algorithm", "NAME", options.algorithm, "One of 'list algorithms'");
  flags.whole("--population", options.population, 1, size_limits::kPopulation,
              "Individuals a generation");
  flags.whole("--evaluations", options.evaluations, 1, size_limits::kEvaluations,
              "The budget of each flight, never exceeded");
  flags.positive("--time-limit", "S", options.time_limit,
                 "Seconds for all flights; without --evaluations, all are used");
  flags.whole("--seed", options.seed, 0, std::numeric_limits<std::uint64_t>::max(),
              "The same seed gives the same routes (default 1)");
  flags.whole("--routes", options.routes, 1, size_limits::kRoutes,
              "The most routes to keep of each front (default 100)");
  flags.text("--out", "DIR", command.out, "The folder for the results (default out)");
  flags.add("--stall", "GENERATIONS", "End a flight's search if its front stays the same so long",
            [&options](const std::string& value) {
              options.stall = whole_value("--stall", value, 1, size_limits::kEvaluations);
            });
  flags.text("--warm-start", "DIR|FILE", options.warm_start_file,
             "Start from an earlier result, or from a CSV file of genes");
  flags.positive("--checkpoint-every", "S", options.checkpoint_every,
                 "Save the search in the results' folder every so many seconds");
  flags.text("--resume", "DIR", command.resume, "Go on from the checkpoint in this folder");
  flags.toggle("--save-population", options.save_population, "Also write population.csv");
  flags.toggle("--save-history", options.save_history, "Also write history.csv");
  flags.scenario(command.scenario);
  flags.mission_end("--from", command.from, "The start, in WGS 84 and metres above ground");
  flags.add("--to", "LAT,LON[,HEIGHT]", "The goal; with --dem, the two need no SCENARIO",
            [&command](const std::string& value) {
              const bool repeated = command.to.has_value();
              command.to = coordinates_value("--to", value);
              if (!repeated) return;
              warn(
                  fmt::format("--to {} replaces the --to before it; to visit both, give the first "
                              "as --via",
                              excerpt(value)));
            });
  MissionRequest& mission = command.scenario.mission;
  flags.add("--via", "LAT,LON[,HEIGHT]",
            "A stop on the way; repeat it in order. Add ,hold=30s to wait there, and ,land to land",
            [&mission](const std::string& value) { mission.via.push_back(value); });
  flags.toggle("--return", mission.returns,
               "Fly back to --from: from --to, or from the last --via");
  flags.toggle("--land", mission.lands, "Land at the end");
  flags.mission_limits(command.scenario.mission);
  flags.add(
      "--cost", "FILE", "A raster to keep away from, such as people: one more objective",
      [&command](const std::string& file) { command.scenario.mission.costs.emplace_back(file); });
  flags.vehicle(command.scenario.overrides);
  flags.headings(command.scenario.overrides);
  flags.hardware(options.backend, options.device, options.threads, &options.further_devices);
}

void declare(Flags& flags, EvaluateCommand& command) {
  flags.scenario(command.scenario)->required();
  flags.text("GENES", "", command.genes, "A CSV file with one candidate a line")->required();
  flags.hardware(command.backend, command.device, command.threads);
}

void declare(Flags& flags, ExportCommand& command) {
  ExportOptions& options = command.options;
  flags.text("DIR", "", command.result, "The folder that plan wrote")->required();
  flags.text("--route", "NAME", options.route,
             "knee (default), shortest, safest or an index; for a fleet, chosen (default)");
  flags.whole("--flight", options.flight, 1, size_limits::kFlights, "Of a fleet, from 1 (default)");
  flags
      .text("--output", "FILE", command.output,
            "A .plan, .waypoints, .kmz (DJI), .kml, .geojson or .csv")
      ->required();
  flags.add("--format", "NAME", "litchi, or any other format in place of the extension's",
            [&options](const std::string& value) { options.format = mission_format_named(value); });
  flags.add("--frame", "NAME", "Altitudes above the sea (default), home or, for ArduPilot, terrain",
            [&options](const std::string& value) { options.frame = altitude_frame_named(value); });
  flags.vehicle(command.vehicle);
  flags.add("--drone", "MODEL", "DJI's model, for a .kmz: m3e (default), m30t, m350 and others",
            [&command](const std::string& value) {
              command.vehicle.push_back("vehicle.drone=" + value);
            });
  flags.toggle("--no-fence", options.fence, "Leave the zones out of a .plan", false);
  flags.toggle("--force", options.force, "Export even a route that breaks a limit");
}

/// The arguments that verify and repair share.
void declare_given_mission(Flags& flags, std::string& mission, ScenarioArguments& scenario) {
  flags
      .text("MISSION", "", mission,
            "A .plan, .waypoints, DJI KMZ or WPML, Litchi CSV, or a GeoJSON, KML or CSV route")
      ->required();
  flags.scenario(scenario, "--scenario")->type_name("SCENARIO");
  flags.mission_limits(scenario.mission);
  flags.vehicle(scenario.overrides, true);
}

void declare(Flags& flags, VerifyCommand& command) {
  declare_given_mission(flags, command.mission, command.scenario);
  flags.toggle("--json", command.json, "Print the verdict as JSON");
  flags.text("--report", "FILE", command.report, "Write a briefing, with each violation marked");
}

void declare(Flags& flags, RepairCommand& command) {
  PlanOptions& search = command.search;
  declare_given_mission(flags, command.mission, command.scenario);
  flags.text("--output", "FILE", command.output, "Another file, in the mission's own format")
      ->required();
  flags.whole("--seed", search.seed, 0, std::numeric_limits<std::uint64_t>::max(),
              "The same seed gives the same repair (default 1)");
  flags.whole("--evaluations", search.evaluations, 1, size_limits::kEvaluations,
              "The budget of each search for a new leg");
  flags.toggle("--json", command.json, "Print the changes and both verdicts as JSON");
  flags.text("--report", "FILE", command.report, "Write a briefing, with the old and new tracks");
}

void declare(Flags& flags, ServeCommand& command) {
  flags.map(command.map, "The map; repeat it for several tiles")->required();
  flags.whole("--port", command.port, 0, 65'535, "On 127.0.0.1 (default 0: a free one)");
  flags.toggle("--no-browser", command.no_browser, "Only print the link");
  flags.text("--basemap", "ADDRESS", command.basemap,
             "Offer a basemap, as in https://HOST/{z}/{x}/{y}.png");
  flags.text("--basemap-credit", "TEXT", command.basemap_credit, "The credit that it asks for");
  flags.whole("--evaluations", command.search.evaluations, 1, size_limits::kEvaluations,
              "The budget of each search (default: as for plan)");
  flags.hardware(command.search.backend, command.search.device, command.search.threads);
}

void declare(Flags& flags, StudyCommand& command) {
  flags.text("STUDY", "", command.study, "A TOML file, or a name from 'list studies'")->required();
  flags.text("--out", "DIR", command.out, "The folder for the results (default out)");
  flags.whole("--runs", command.runs, 1, size_limits::kStudyRuns,
              "Seeds for each scenario and algorithm, in place of the study's");
  flags.hardware(command.backend, command.device, command.threads, &command.further_devices);
}

void declare(Flags& flags, ListCommand& command) {
  flags.text(
      "TOPIC", "", command.topic,
      "algorithms, scenarios, problems, studies, terms, limits, backends, or an algorithm for its "
      "parameters");
}

void declare(Flags& flags, BenchCommand& command) {
  BenchOptions& options = command.options;
  flags.scenario(command.scenario);
  flags.hardware(options.backend, options.device, options.threads);
  flags.wholes("--populations", options.populations, size_limits::kPopulation,
               "The sizes to time (default: 100 to 1e6, as far as they are quick)");
  flags.wholes("--thread-counts", options.thread_counts, 65'536,
               "Time every size on each (default: 1, 2, 4... at one size)");
  flags.add("--algorithms", "NAME[,NAME...]", "To time whole, or none (default nsga2,guided)",
            [&options](const std::string& value) {
              const std::vector<std::string_view> names = items_of("--algorithms", value);
              options.algorithms.emplace(names.begin(), names.end());
              if (lower_case(value) == "none") options.algorithms->clear();
            });
  flags.whole("--generations", options.generations, 1, 1'000'000,
              "An algorithm's budget, in populations (default 10)");
  flags.whole("--repeats", options.repeats, 1, 1000, "Timings of each figure (default 5)");
  flags.positive("--seconds", "S", options.seconds, "The least length of a timing (default 0.05)");
  flags.text("--label", "TEXT", command.label, "A name for this result, in reports");
  flags.exclusive_files("--compare", command.compared, "Show saved results side by side");
  flags.text("--out", "DIR", command.out, "Write bench.json and bench.html, or comparison.html");
  flags.toggle("--json", command.json, "Print JSON in place of the tables");
}

/// If the arguments name this command, `chosen` is set to run it.
template <class Command>
void add_command(CLI::App& app, std::function<Exit()>& chosen, const char* name, const char* help) {
  const auto command = std::make_shared<Command>();
  CLI::App& parser = *app.add_subcommand(name, help);
  Flags flags(parser);
  declare(flags, *command);
  parser.callback([&chosen, command] { chosen = [command] { return run_command(*command); }; });
}

/// Throws for the first argument that nothing has taken, with the nearest flag or command.
void refuse_leftovers(const CLI::App& app) {
  std::vector<std::string> leftovers = app.remaining(true);
  std::erase(leftovers, "--");
  if (leftovers.empty()) return;
  const std::string& word = leftovers.front();
  const bool flag = word.starts_with('-');
  const std::vector<CLI::App*> used = app.get_subcommands();
  if (!flag && !used.empty()) throw InputError(fmt::format("unexpected '{}'", excerpt(word)));

  std::vector<std::string> names;
  if (flag) {
    for (const CLI::Option* option : (used.empty() ? app : *used.front()).get_options()) {
      if (option->nonpositional()) names.push_back(option->get_name());
    }
  } else {
    for (const CLI::App* command : app.get_subcommands({})) names.push_back(command->get_name());
  }
  const std::vector<std::string_view> known(names.begin(), names.end());
  throw InputError(fmt::format("unknown {} '{}'; the nearest is '{}'", flag ? "flag" : "command",
                               excerpt(word), nearest_name(word.substr(0, word.find('=')), known)));
}

}  // namespace

Exit run_command_line(int argc, const char* const* argv) {
  CLI::App app("Plans 3-D drone routes over terrain, and returns the whole trade-off.",
               "pathfront");
  app.set_version_flag("--version", fmt::format("pathfront {}", version()));
  app.require_subcommand(0, 1)->allow_extras()->ignore_case();
  std::function<Exit()> chosen;
  add_command<PlanCommand>(app, chosen, "plan", "Search for routes and write them to a folder");
  add_command<EvaluateCommand>(app, chosen, "evaluate", "Score given candidates and print CSV");
  add_command<ExportCommand>(app, chosen, "export", "Write a planned route as a mission");
  add_command<VerifyCommand>(app, chosen, "verify", "Check any mission against a map and limits");
  add_command<RepairCommand>(app, chosen, "repair", "Plan again the legs of a mission that fail");
  add_command<ServeCommand>(app, chosen, "serve", "Plan by clicking, on a page in your browser");
  add_command<StudyCommand>(app, chosen, "study", "Compare algorithms over scenarios and seeds");
  add_command<ListCommand>(app, chosen, "list", "Show what is built in");
  add_command<BenchCommand>(app, chosen, "bench",
                            "Measure this machine's speed, or compare results");
  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& request) {
    app.exit(request);
    return Exit::kDone;
  } catch (const CLI::ParseError& error) {
    refuse_leftovers(app);
    throw InputError(fmt::format("{}; see --help", error.what()));
  }
  refuse_leftovers(app);
  if (!chosen) throw InputError("a command is needed, such as 'plan'; see pathfront --help");
  return chosen();
}

}  // namespace pathfront::cli
