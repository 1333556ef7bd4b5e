#include "host/planning/checkpoint.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <fstream>
#include <utility>

#include "host/io/hash.h"
#include "host/io/text_file.h"
#include "host/planning/settings.h"
#include "host/scenario/map_hash.h"
#include "host/version.h"
#include "kernels/error.h"
#include "kernels/names.h"
#include "kernels/saved_state.h"

namespace pathfront {
namespace {

using Path = std::filesystem::path;

constexpr const char* kCheckpointFolder = "checkpoint";
constexpr const char* kRunFile = "run.bin";
/// A killed process may keep its lock for a moment, while its memory is freed.
constexpr std::chrono::seconds kLockPatience{3};

/// The number goes up when the layout of the files changes within a version.
std::string checkpoint_heading() { return fmt::format("pathfront {}, checkpoint 1", version()); }

bool is_present(const Path& path) {
  std::error_code unknown;
  return std::filesystem::exists(path, unknown);
}

/// A file is a line of text, the visited state, and the hash of both.
void write_state(const Path& file, const Checkpoint::Visit& visit) {
  StateSaver saver;
  visit(saver);
  OutputFile output{file.filename().string(), saver.take_bytes()};
  output.bytes.insert(0, checkpoint_heading() + '\n');
  output.bytes += Hash().add(output.bytes).hex();
  write_files(file.parent_path(), {&output, 1});
}

void read_state(const Path& file, const Checkpoint::Visit& visit) {
  const std::optional<std::string> bytes = bytes_of_file(file, UINTMAX_MAX);
  if (!bytes) throw InputError(fmt::format("cannot read the checkpoint {}", file.string()));
  std::string_view body = *bytes;
  body.remove_suffix(std::min(body.size(), Hash().hex().size()));
  if (bytes->substr(body.size()) != Hash().add(body).hex()) {
    throw InputError(fmt::format(
        "the checkpoint {} is damaged: it was cut short or changed{}", file.string(),
        file.filename() == kRunFile ? "" : "; delete that file to repeat only its search"));
  }
  if (const std::string_view heading = take_line(body); heading != checkpoint_heading()) {
    throw InputError(fmt::format("the checkpoint {} is of another version ({}); this is {}",
                                 file.string(), excerpt(heading), checkpoint_heading()));
  }
  StateLoader loader(body);
  visit(loader);
  loader.finish();
}

void visit_path(StateVisitor& visitor, Path& path) {
  std::string text = path.string();
  visitor(text);
  path = text;
}

void visit_path(StateVisitor& visitor, std::optional<Path>& path) {
  Path stated = path.value_or("");
  visit_path(visitor, stated);
  path = stated.empty() ? std::nullopt : std::optional(stated);
}

void visit_parameters(StateVisitor& visitor, std::map<std::string, double, std::less<>>& named) {
  std::vector<std::string> names;
  std::vector<double> values;
  names.reserve(named.size());
  values.reserve(named.size());
  for (const auto& [name, value] : named) {
    names.push_back(name);
    values.push_back(value);
  }
  visitor(names, values);
  for (std::size_t i = 0; i < names.size(); ++i) named[names[i]] = values.at(i);
}

/// What run.bin holds.
struct StoredRun {
  ScenarioSource source;
  PlanOptions options;
  std::string map_hash = {};  ///< Empty until the scenario is loaded.
  std::string run_hash = {};
  bool finished = false;

  void visit(StateVisitor& visitor) {
    visitor(source.name, source.text, source.overrides, source.tiles, source.vehicle_file,
            source.vehicle_text);
    visit_path(visitor, source.folder);
    visit_path(visitor, source.dem);
    std::size_t dems = source.earlier_dems.size();
    visitor(dems);
    source.earlier_dems.resize(dems);
    for (Path& dem : source.earlier_dems) visit_path(visitor, dem);

    visitor(options.algorithm, options.population, options.evaluations, options.time_limit,
            options.seed, options.routes, options.threads, options.backend, options.device,
            options.further_devices, options.stall, options.checkpoint_every, options.warm_start,
            options.save_population, options.save_history);
    visit_path(visitor, options.warm_start_file);
    visit_parameters(visitor, options.parameters);
    visitor(map_hash, run_hash, finished);
  }
};

StoredRun read_run(const Path& folder) {
  if (!is_present(folder / kRunFile)) {
    throw InputError(fmt::format("there is no checkpoint to resume: {} is missing",
                                 (folder / kRunFile).string()));
  }
  StoredRun run;
  read_state(folder / kRunFile, [&run](StateVisitor& visitor) { visitor(run); });
  return run;
}

void write_run(const Path& folder, StoredRun run) {
  if (run.options.algorithm) run.options.algorithm = lower_case(*run.options.algorithm);
  std::optional<Path>& warm_start = run.options.warm_start_file;
  if (warm_start) warm_start = std::filesystem::absolute(*warm_start);
  write_state(folder / kRunFile, [&run](StateVisitor& visitor) { visitor(run); });
}

std::vector<Path> search_files(const Path& folder) {
  std::vector<Path> files;
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator(folder, ignored)) {
    const std::string name = entry.path().filename().string();
    if (name.starts_with("flight-") && name.ends_with(".bin")) files.push_back(entry.path());
  }
  return files;
}

/// Whether nothing of value would be lost with it.
bool is_spent(const Path& folder) {
  try {
    return search_files(folder).empty() || read_run(folder).finished;
  } catch (const InputError&) {
    return false;
  }
}

void remove_each(const std::vector<Path>& files) {
  std::error_code ignored;
  for (const Path& file : files) std::filesystem::remove(file, ignored);
}

/// Locks the folder. For a new run it is made or emptied.
void claim_checkpoint(const Path& folder, bool resume, std::optional<FolderLock>& lock) {
  require_writable(folder, std::array<std::string, 1>{kRunFile});
  std::filesystem::create_directories(folder);
  if (lock.emplace(folder, kLockPatience).busy()) {
    throw InputError(fmt::format("another process is using the checkpoint {}", folder.string()));
  }
  remove_each(staged_files(folder));
  if (resume) return;
  if (!is_spent(folder)) {
    throw InputError(fmt::format(
        "{} is the checkpoint of an unfinished run; go on with --resume {}, or delete it",
        folder.string(), folder.parent_path().string()));
  }
  remove_each(search_files(folder));
}

std::string run_hash_of(const Scenario& scenario, const std::string& map_hash, PlanOptions options,
                        const RunSettings& settings) {
  StateSaver saver;
  saver(options.algorithm, options.population, options.evaluations, options.time_limit,
        options.seed, options.routes, options.stall, options.warm_start);
  Hash hash;
  hash.add(saver.take_bytes()).add(scenario.source.text).add(map_hash);
  for (const std::string& assignment : scenario.source.overrides) hash.add(assignment);
  for (const auto& [name, value] : settings.parameters) hash.add(name).add<double>({&value, 1});
  // Of callbacks, only the names can be known.
  const Problem& problem = scenario.flights.front().problem;
  for (const Objective& objective : problem.objectives) hash.add(objective.name);
  hash.add("limits");
  for (const std::string& limit : problem.limit_names()) hash.add(limit);
  return hash.hex();
}

/// Says how a run differs from the stored one; empty if it does not.
std::string difference_from(const StoredRun& stored, const StoredRun& now) {
  if (stored.source.text != now.source.text) {
    return stored.source.name == now.source.name
               ? fmt::format("{} has changed since", stored.source.name)
               : fmt::format("it is of the scenario {}, not {}", stored.source.name,
                             now.source.name);
  }
  if (stored.source.overrides != now.source.overrides) {
    return "it was made with other overrides (--set) of the scenario";
  }
  if (stored.map_hash.empty()) return "";
  if (stored.map_hash != now.map_hash)
    return "the map, or another file of its scenario, has changed";
  return stored.run_hash == now.run_hash ? "" : "it was made with other callbacks or parameters";
}

}  // namespace

ScenarioSource checkpointed_scenario(const Path& folder) {
  return read_run(folder / kCheckpointFolder).source;
}

PlanOptions resumed_options(PlanOptions given) {
  if (!given.checkpoint_folder) throw InputError("resuming needs the checkpoint's folder");
  const Path folder = *given.checkpoint_folder / kCheckpointFolder;
  const PlanOptions stored = read_run(folder).options;
  const auto refuse = [&](std::string_view name, std::string_view was, std::string_view is) {
    throw InputError(fmt::format("the checkpoint {} was made with {} {}, not {}", folder.string(),
                                 name, was, is));
  };
  const auto take = [&](std::string_view name, auto& value, const auto& saved) {
    if (value && value != saved) {
      refuse(name, saved ? fmt::to_string(*saved) : "unset", fmt::to_string(*value));
    }
    value = saved;
  };
  const auto take_unless_default = [&](std::string_view name, auto member) {
    if (given.*member != PlanOptions().*member && given.*member != stored.*member) {
      refuse(name, fmt::to_string(stored.*member), fmt::to_string(given.*member));
    }
    given.*member = stored.*member;
  };
  if (given.algorithm) given.algorithm = lower_case(*given.algorithm);
  if (given.own_algorithm != nullptr) given.algorithm = lower_case(given.own_algorithm->name);
  take("algorithm", given.algorithm, stored.algorithm);
  take("population", given.population, stored.population);
  take("evaluations", given.evaluations, stored.evaluations);
  take("time limit", given.time_limit, stored.time_limit);
  take("stall", given.stall, stored.stall);
  take_unless_default("seed", &PlanOptions::seed);
  take_unless_default("routes", &PlanOptions::routes);
  given.parameters.insert(stored.parameters.begin(), stored.parameters.end());

  // The file is not read again: the interrupted run may have replaced it.
  const bool other_file =
      given.warm_start_file &&
      std::filesystem::absolute(*given.warm_start_file) != stored.warm_start_file;
  if (other_file || (!given.warm_start.empty() && given.warm_start != stored.warm_start)) {
    throw InputError(fmt::format("the checkpoint {} had another warm start", folder.string()));
  }
  given.warm_start_file = stored.warm_start_file;
  given.warm_start = stored.warm_start;

  // These may change. Each search checks its own back end.
  if (given.backend == Backend::kAuto) given.backend = stored.backend;
  if (given.threads == 0) given.threads = stored.threads;
  if (given.device == 0 && given.further_devices.empty()) {
    given.device = stored.device;
    given.further_devices = stored.further_devices;
  }
  if (!given.checkpoint_every) given.checkpoint_every = stored.checkpoint_every;
  given.save_population |= stored.save_population;
  given.save_history |= stored.save_history;
  return given;
}

void begin_checkpoint(const ScenarioSource& source, const PlanOptions& options) {
  const Path folder = options.checkpoint_folder.value() / kCheckpointFolder;
  std::optional<FolderLock> lock;
  claim_checkpoint(folder, false, lock);
  write_run(folder, {source, options});
}

bool has_checkpoint(const Path& folder) {
  return is_present(folder / kCheckpointFolder / kRunFile) ||
         !search_files(folder / kCheckpointFolder).empty();
}

void remove_spent_checkpoint(const Path& folder) {
  const Path own = folder / kCheckpointFolder;
  const FolderLock lock(own, {});
  if (lock.busy() || !is_spent(own)) return;
  // The searches go first. If this is cut short, the missing ones would only be repeated.
  remove_each(staged_files(own));
  remove_each(search_files(own));
  remove_each({own / kRunFile, own});
}

Checkpoint::Checkpoint(const Scenario& scenario, PlanOptions options, const RunSettings& settings)
    : source_(scenario.source),
      options_(std::move(options)),
      folder_(options_.checkpoint_folder.value() / kCheckpointFolder),
      map_hash_(map_hash_of(scenario)) {
  if (!chosen_algorithm(scenario, options_).resumable) {
    throw InputError(fmt::format(
        "the algorithm {} cannot be saved in a checkpoint: it does not show all of its state",
        settings.algorithm));
  }
  options_.algorithm = settings.algorithm;
  options_.population = settings.population;
  options_.evaluations = settings.evaluations;
  run_hash_ = run_hash_of(scenario, map_hash_, options_, settings);
  const StoredRun run{source_, options_, map_hash_, run_hash_};

  claim_checkpoint(folder_, options_.resume, lock_);
  if (options_.resume) {
    const StoredRun stored = read_run(folder_);
    if (const std::string why = difference_from(stored, run); !why.empty()) {
      throw InputError(fmt::format("cannot resume the checkpoint {}: {}", folder_.string(), why));
    }
    // A search may yet refuse these options, so they must not replace the stored ones.
    if (!stored.run_hash.empty()) return;
  }
  write_run(folder_, run);
}

Path Checkpoint::file_of(int flight, int search) const {
  return folder_ / fmt::format("flight-{}-search-{}.bin", flight + 1, search + 1);
}

bool Checkpoint::load(int flight, int search, const Visit& visit) {
  const Path file = file_of(flight, search);
  if (!is_present(file)) return false;
  read_state(file, [&](StateVisitor& visitor) {
    std::string owner;
    double seconds = 0;
    visitor(owner, seconds);
    if (owner != run_hash_ + file.filename().string()) {
      throw InputError(fmt::format("the checkpoint {} belongs to another run", file.string()));
    }
    earlier_seconds_ = std::max(earlier_seconds_.load(), seconds);
    visit(visitor);
  });
  return true;
}

void Checkpoint::save(int flight, int search, const Visit& visit) const {
  const Path file = file_of(flight, search);
  std::string owner = run_hash_ + file.filename().string();
  const std::chrono::duration<double> since = std::chrono::steady_clock::now() - begun_;
  double seconds = earlier_seconds_ + since.count();
  write_state(file, [&](StateVisitor& visitor) {
    visitor(owner, seconds);
    visit(visitor);
  });
}

void Checkpoint::mark_finished() const {
  write_run(folder_, {source_, options_, map_hash_, run_hash_, true});
}

}  // namespace pathfront
