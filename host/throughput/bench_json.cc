#include "host/throughput/bench_json.h"

#include <set>

#include "host/io/json_field.h"

namespace pathfront {
namespace {

using BenchJson = nlohmann::ordered_json;

constexpr int kBenchFormat = 1;

BenchJson number_or_null(const std::optional<double>& value) {
  return value ? BenchJson(*value) : BenchJson();
}

std::string bench_json_text(const BenchJson& json) {
  return json.dump(2, ' ', false, BenchJson::error_handler_t::replace) + '\n';
}

BenchJson machine_json(const Machine& machine) {
  return {{"processor", machine.processor},
          {"logical_cores", machine.logical_cores},
          {"memory_bytes", machine.memory_bytes},
          {"system", machine.system},
          {"device", machine.device},
          {"driver", machine.driver},
          {"compiler", machine.compiler},
          {"cuda_toolkit", machine.cuda_toolkit},
          {"optimised", machine.optimised}};
}

Machine read_machine(const JsonField& json) {
  return {.processor = json["processor"].text(),
          .logical_cores = json["logical_cores"].whole<int>(),
          .memory_bytes = json["memory_bytes"].whole<std::int64_t>(),
          .system = json["system"].text(),
          .device = json["device"].text(),
          .driver = json["driver"].text(),
          .compiler = json["compiler"].text(),
          .cuda_toolkit = json["cuda_toolkit"].text(),
          .optimised = json["optimised"].truth()};
}

BenchJson checked_engine_json(const BenchResult& result, const CheckedEngine& engine) {
  BenchJson rates = BenchJson::array();
  for (const std::int64_t size : result.populations) {
    if (const auto* scoring =
            result.find({kScoringWorkload, engine.backend, result.threads, size})) {
      rates.push_back({{"population", size}, {"paths_per_second", scoring->summary().median}});
    }
  }
  return {{"backend", engine.backend},
          {"hardware", engine.hardware},
          {"agrees", engine.agreement.passed()},
          {"paths_checked", engine.agreement.paths},
          {"paths_differing", engine.agreement.differing},
          {"rates", std::move(rates)}};
}

BenchJson bench_case_json(const BenchCase& one) {
  return {{"workload", one.workload},
          {"backend", one.backend},
          {"threads", one.threads},
          {"population", one.population}};
}

BenchJson measurement_json(const CaseTiming& measured) {
  const RateSummary summary = measured.summary();
  BenchJson json = bench_case_json(measured);
  json["median"] = summary.median;
  json["spread"] = number_or_null(summary.spread);
  json["rates"] = measured.rates;
  if (!measured.is_search()) return json;
  json["parameters"] = measured.parameters;
  json["engine_seconds"] = measured.engine_seconds;
  json["host_seconds"] = measured.host_seconds;
  json["serial_seconds"] = measured.serial_seconds;
  return json;
}

double read_rate(const JsonField& json) {
  const double rate = json.number();
  json.require(rate >= 1e-9 && rate <= 1e15, "a rate from 1e-9 to 1e15");
  return rate;
}

template <class Whole>
Whole read_count(const JsonField& json) {
  const auto count = json.whole<Whole>();
  json.require(count > 0, "above 0");
  return count;
}

CaseTiming read_measurement(const JsonField& json) {
  CaseTiming measured{{json["workload"].text(), json["backend"].text(),
                       read_count<int>(json["threads"]),
                       read_count<std::int64_t>(json["population"])}};
  for (const JsonField& rate : json["rates"].items()) measured.rates.push_back(read_rate(rate));
  json["rates"].require(!measured.rates.empty(), "at least one rate");
  if (!measured.is_search()) return measured;
  measured.parameters = json["parameters"].named_numbers();
  measured.engine_seconds = json["engine_seconds"].number();
  measured.host_seconds = json["host_seconds"].number();
  measured.serial_seconds = json["serial_seconds"].number();
  return measured;
}

/// Version 0.1.0 timed only scoring, and each population once.
void read_unversioned_bench(const JsonField& json, BenchResult& result) {
  result.version = "0.1.0";
  result.repeats = 1;
  for (const JsonField& engine : json["engines"].items()) {
    const std::string backend = engine["backend"].text();
    if (backend == "cuda") result.machine.device = engine["hardware"].text();
    for (const JsonField& rate : engine["rates"].items()) {
      const auto size = read_count<std::int64_t>(rate["population"]);
      result.measurements.push_back({{kScoringWorkload, backend, result.threads, size},
                                     {read_rate(rate["paths_per_second"])}});
    }
  }
}

void read_versioned_bench(const JsonField& json, BenchResult& result) {
  result.version = json["version"].text();
  result.label = json["label"].text();
  result.date = json["date"].text();
  result.machine = read_machine(json["machine"]);
  result.overrides = json["overrides"].texts();
  result.signature = json["signature"].numbers();
  for (const JsonField& size : json["populations"].items()) {
    result.populations.push_back(read_count<std::int64_t>(size));
  }
  result.generations = json["generations"].whole<int>();
  result.repeats = json["repeats"].whole<int>();
  result.seconds = json["seconds"].number();
  for (const JsonField& one : json["measurements"].items()) {
    result.measurements.push_back(read_measurement(one));
    const auto engine = std::ranges::find(result.engines, result.measurements.back().backend,
                                          &CheckedEngine::backend);
    one["backend"].require(engine != result.engines.end() && engine->agreement.passed(),
                           "one of the engines that passed the check");
  }
  result.refusals = json["refusals"].texts();
  if (json.has("other_load")) result.other_load = json["other_load"].number();
  result.interrupted = json["interrupted"].truth();
  result.failure = json["failure"].text();
}

BenchJson compared_rows_json(const std::vector<BenchComparison::Row>& rows) {
  BenchJson list = BenchJson::array();
  for (const BenchComparison::Row& row : rows) {
    BenchJson& cells = list.emplace_back(BenchJson::array());
    for (const auto& [measured, ratio, within_noise] : row.cells) {
      BenchJson& cell = cells.emplace_back();
      if (!measured) continue;
      cell = measurement_json(*measured);
      cell["ratio"] = number_or_null(ratio);
      cell["within_noise"] = within_noise;
    }
  }
  return list;
}

}  // namespace

std::string bench_json(const BenchResult& result) {
  BenchJson json = {{"format", kBenchFormat},
                    {"version", result.version},
                    {"label", result.label},
                    {"date", result.date},
                    {"machine", machine_json(result.machine)},
                    {"scenario", result.scenario},
                    {"overrides", result.overrides},
                    {"samples", result.samples},
                    {"signature", result.signature},
                    {"threads", result.threads},
                    {"populations", result.populations},
                    {"generations", result.generations},
                    {"repeats", result.repeats},
                    {"seconds", result.seconds},
                    {"interrupted", result.interrupted},
                    {"failure", result.failure},
                    {"refusals", result.refusals},
                    {"other_load", number_or_null(result.other_load)},
                    {"noisy", !noise_of(result).empty()},
                    {"warnings", warnings_of(result)},
                    {"engines", BenchJson::array()},
                    {"measurements", BenchJson::array()}};
  for (const CheckedEngine& engine : result.engines) {
    json["engines"].push_back(checked_engine_json(result, engine));
  }
  for (const CaseTiming& measured : result.measurements) {
    json["measurements"].push_back(measurement_json(measured));
  }
  return bench_json_text(json);
}

std::string comparison_json(const BenchComparison& comparison) {
  BenchJson json;
  for (const BenchResult& result : comparison.results) json["labels"].push_back(result.label);
  json["warnings"] = comparison.warnings;
  json["best"] = compared_rows_json(comparison.best);
  json["rows"] = compared_rows_json(comparison.rows);
  return bench_json_text(json);
}

BenchResult parse_bench_result(std::string_view text, std::string_view name) {
  const nlohmann::json document = parse_json(text, name);
  const JsonField json(document, fmt::format("{}:", name));
  if (!json.has("engines")) {
    throw InputError(
        fmt::format("{} is not a result of 'pathfront bench': it has no engines", name));
  }
  if (json.has("format")) {
    json["format"].require(json["format"].whole<int>() == kBenchFormat,
                           "1, or the file needs a newer pathfront");
  }
  BenchResult result;
  result.scenario = json["scenario"].text();
  result.samples = json["samples"].whole<int>();
  result.threads = read_count<int>(json["threads"]);
  for (const JsonField& engine : json["engines"].items()) {
    result.engines.push_back(
        {engine["backend"].text(),
         engine["hardware"].text(),
         {engine["paths_checked"].whole<int>(), engine["paths_differing"].whole<int>()}});
  }
  const bool versioned = json.has("format") || json.has("measurements");
  (versioned ? read_versioned_bench : read_unversioned_bench)(json, result);

  std::set<std::int64_t> sizes(result.populations.begin(), result.populations.end());
  for (const CaseTiming& measured : result.measurements) sizes.insert(measured.population);
  result.populations.assign(sizes.begin(), sizes.end());
  return result;
}

}  // namespace pathfront
