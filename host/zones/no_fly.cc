#include "host/zones/no_fly.h"

#include <fmt/core.h>

#include <algorithm>
#include <iterator>

#include "host/io/confinement.h"
#include "host/io/gdal_session.h"
#include "host/io/phase.h"
#include "host/io/size_limits.h"
#include "host/io/text_file.h"
#include "host/zones/formats.h"
#include "host/zones/prisms.h"
#include "host/zones/zone_tally.h"
#include "kernels/error.h"

namespace pathfront {
namespace {

ZoneTally tally_of(const NoFlyZones& zones) { return {zones.polygons.size(), zones.corners}; }

void add_polygon(Polygon polygon, NoFlyZones& zones) {
  for (const Ring& ring : polygon.rings()) zones.corners += ring.size();
  ZoneTally{zones.polygons.size() + 1, zones.corners}.require_within_limits(polygon.name());
  zones.polygons.push_back(std::move(polygon));
}

/// Such as "3 off the map: 'a', 'b', 'c'".
std::string remark_text(std::string_view remark, std::vector<std::string> names) {
  const std::size_t named = remark.starts_with("IGNORED") ? 50 : 5;
  names.erase(std::ranges::unique(names).begin(), names.end());  // The parts of one feature.
  std::string text = fmt::format("{} {}:", names.size(), remark);
  for (std::size_t i = 0; i < std::min(names.size(), named); ++i) {
    text += fmt::format("{} {}", i == 0 ? "" : ",", names[i]);
  }
  return names.size() > named ? text + ", ..." : text;
}

/// Throws `InputError` if none of the `areas` that were read from the file is a zone.
std::vector<std::string> warnings_about(const std::filesystem::path& file, std::size_t areas,
                                        const Remarks& remarks) {
  const auto flat = remarks.find(kWithoutArea);
  const bool usable =
      remarks.contains(kUnrestricted) || areas > (flat == remarks.end() ? 0 : flat->second.size());
  std::string refusal = "it holds no zone";
  std::vector<std::string> warnings;
  for (const auto& [remark, names] : remarks) {
    refusal += "; " + remark_text(remark, names);
    warnings.push_back(fmt::format("{}: {}", file.string(), remark_text(remark, names)));
  }
  if (!usable) throw InputError(refusal);
  return warnings;
}

using AreaSource = std::function<void(const AreaSink&, Remarks&)>;

/// Gives `lay` every area of a source. Once it has given many, further ones on the map wait until
/// all are counted, since laying them is wasted if they prove too many.
void count_and_lay(const AreaSource& source, const LatLonBox& box, const NoFlyZones& zones,
                   const AreaSink& lay, Remarks& remarks) {
  constexpr ZoneTally kMany{size_limits::kPolygons / 100, size_limits::kPolygonCorners / 100};
  std::vector<Area> waiting;
  const ZoneTally earlier = tally_of(zones);
  ZoneTally counted;
  Phase reading("reading the zones", 0);
  const AreaSink sink = [&](const Area& area) {
    reading.advance();
    const bool many = zones.polygons.size() > earlier.polygons + kMany.polygons ||
                      zones.corners > earlier.corners + kMany.corners;
    if (!many || area.rings.empty() || !counted.add_if_within(area.rings.front(), box)) {
      return lay(area);
    }
    ZoneTally{zones.polygons.size() + counted.polygons, zones.corners + counted.corners}
        .require_within_limits(area.name);
    waiting.push_back(area);
  };
  source(sink, remarks);
  Phase laying("laying the zones on the map", std::ssize(waiting));
  for (const Area& area : waiting) {
    lay(area);
    laying.advance();
  }
}

void lay_areas(const AreaSource& source, const std::filesystem::path& file, const ZoneSite& site,
               NoFlyZones& zones) {
  const LatLonBox box = surroundings_of(site);
  const std::string file_name = excerpt(file.filename().string());
  Remarks remarks;
  std::size_t areas = 0;
  const AreaSink sink = [&](const Area& area) {
    ++areas;
    const std::string name = fmt::format("{} of {}", area.name, file_name);
    for (Footprint& footprint : footprints_of(area, box, site.georeference, remarks)) {
      const bool in_steps = zones.polygons.size() < size_limits::kPolygons / 4;
      for (Prism& prism : prisms_of(area, std::move(footprint), site, in_steps, remarks)) {
        add_polygon({name, std::move(prism.footprint), prism.top, prism.floor}, zones);
      }
      for (const std::string_view assumption : area.assumptions) {
        remarks[assumption].push_back(area.name);
      }
    }
  };
  count_and_lay(source, box, zones, sink, remarks);
  std::ranges::move(warnings_about(file, areas, remarks), std::back_inserter(zones.warnings));
}

/// Runs `read` inside `with_gdal`, and names the file in its errors.
void with_zone_file(const std::filesystem::path& file, const std::function<void()>& read) {
  try {
    with_gdal([&] {
      confine_if_untrusted(file);
      read();
    });
  } catch (const InputError& error) {
    const std::string_view why = error.what();
    if (why.starts_with(file.string())) throw;
    throw InputError(fmt::format("{}: {}", file.string(), why));
  }
}

}  // namespace

std::vector<std::string> read_areas(const std::filesystem::path& file, const AreaSink& sink) {
  std::vector<std::string> warnings;
  with_zone_file(file, [&] {
    Remarks remarks;
    std::size_t areas = 0;
    const AreaSink count = [&](const Area& area) {
      ++areas;
      sink(area);
    };
    read_zone_file(file, count, remarks);
    warnings = warnings_about(file, areas, remarks);
  });
  return warnings;
}

void read_no_fly(const std::filesystem::path& file, const ZoneSite& site, NoFlyZones& zones) {
  require_file(file);
  const AreaSource source = [&](const AreaSink& sink, Remarks& remarks) {
    refuse_crowded_file(file, surroundings_of(site), tally_of(zones));
    read_zone_file(file, sink, remarks);
  };
  with_zone_file(file, [&] { lay_areas(source, file, site, zones); });
}

void add_areas(std::span<const Area> areas, std::string_view source_name, const ZoneSite& site,
               NoFlyZones& zones) {
  if (areas.empty()) return;
  const AreaSource source = [&](const AreaSink& sink, Remarks&) {
    std::ranges::for_each(areas, sink);
  };
  with_zone_file(source_name, [&] { lay_areas(source, source_name, site, zones); });
}

}  // namespace pathfront
