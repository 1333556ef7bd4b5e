#include "tests/fuzz/readers.h"

#include <algorithm>
#include <cstdint>
#include <string>

#include "host/io/document.h"
#include "host/io/gdal_session.h"
#include "host/io/table.h"
#include "host/io/text_file.h"
#include "host/missions/mission_check.h"
#include "host/results/result_json.h"
#include "host/scenario/coordinates.h"
#include "host/throughput/bench_json.h"
#include "host/throughput/bench_tables.h"
#include "host/zones/formats.h"
#include "kernels/error.h"
#include "tests/host/missions/placed_scenario.h"

namespace pathfront::test {
namespace {

void read_overridden_document(std::string_view bytes) {
  const auto next_part = [&bytes] {
    const std::string_view part = bytes.substr(0, bytes.find('\f'));
    bytes.remove_prefix(std::min(part.size() + 1, bytes.size()));
    return part;
  };
  TomlValue document = parse_toml(decode_text(next_part(), "input"), "input");
  while (!bytes.empty()) apply_override(document, next_part());
  document.spelling();
}

void read_zones(const std::string& text, const char* file) {
  Remarks remarks;
  with_gdal([&] { read_zone_text(text, file, [](const Area&) {}, remarks); });
}

/// Whatever a reader lets through must not trouble the check either.
void fly_over_level_ground(const MissionFile& mission) {
  static const Scenario level = [] {
    Scenario scenario = placed_scenario([](int, int) { return 200; });
    scenario.georeference = std::make_shared<Georeference>(
        4000, 2000, [](Vec3 at) { return LatLon{45.999 + 9e-6 * at.y, 6.999 + 1.3e-5 * at.x}; });
    return scenario;
  }();
  check_mission(mission, level);
}

}  // namespace

bool reader_accepts(std::string_view input) {
  if (input.empty()) return false;
  const std::string_view bytes = input.substr(1);
  const auto text = [bytes] { return decode_text(bytes, "input"); };
  try {
    switch (input.front()) {
      case 't':
        return !text().empty();
      case 'n':
        return !parse_number_table(text(), "input").rows.empty();
      case 'c':
        return parse_coordinates(bytes).has_value();
      case 'd':
        read_overridden_document(bytes);
        return true;
      case 'r':
        return !parse_result(text(), "input").flights.empty();
      case 'b': {
        const BenchResult result = parse_bench_result(text(), "input");
        return !report_of(result).tables.empty() &&
               !report_of(compare_results({result, result})).tables.empty();
      }
      case 'm':
        fly_over_level_ground(parse_mission(text(), "input"));
        return true;
      case 'f':
        read_zones(text(), "input.fen");
        return true;
      default:
        return false;
    }
  } catch (const InputError&) {
    return false;
  }
}

}  // namespace pathfront::test

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer gives the name.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  pathfront::test::reader_accepts({reinterpret_cast<const char*>(data), size});
  return 0;
}
