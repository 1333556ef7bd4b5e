#include "host/zones/zone_tally.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cstring>
#include <fstream>
#include <string>

#include "host/io/size_limits.h"
#include "host/zones/area.h"
#include "kernels/error.h"

namespace pathfront {
namespace {

/// Finds the outer rings in the bytes of a file.
class OutlineSkimmer {
 public:
  OutlineSkimmer(std::string_view text, const LatLonBox& box, ZoneTally tally)
      : text_(text), rest_(text), box_(box), tally_(tally) {}

  void skim_geojson() {
    // Such zones do not count, and only a parser can tell which they are.
    if (find(text_, "NO_RESTRICTION") != text_.size()) return;
    while (skip_past("\"geometry\"") && skip_past("\"coordinates\"")) {
      if (take(':')) skim_json_lists();
    }
  }

  void skim_kml() {
    bool outer = false;
    while (skip_past("<")) {
      if (rest_.starts_with("!--")) {
        skip_past("-->");
      } else if (rest_.starts_with("![CDATA[")) {
        skip_past("]]>");
      } else if (rest_.starts_with("outerBoundaryIs>") || rest_.starts_with("/outerBoundaryIs>")) {
        outer = rest_.front() != '/';
      } else if (outer && rest_.starts_with("coordinates>") && skip_past(">")) {
        outline_.clear();
        while (take_position()) continue;
        if (rest_.starts_with('<')) count_outline();
      }
    }
  }

 private:
  /// The size of `text` if `word` is not in it. `memmem` is many times quicker than `find`.
  static std::size_t find(std::string_view text, std::string_view word) {
    const void* found = memmem(text.data(), text.size(), word.data(), word.size());
    return found != nullptr ? static_cast<const char*>(found) - text.data() : text.size();
  }

  bool skip_past(std::string_view word) {
    rest_.remove_prefix(std::min(find(rest_, word) + word.size(), rest_.size()));
    return !rest_.empty();
  }

  void skip_spaces() {
    while (!rest_.empty() && static_cast<unsigned char>(rest_.front()) <= ' ')
      rest_.remove_prefix(1);
  }

  bool take(char mark) {
    skip_spaces();
    if (!rest_.starts_with(mark)) return false;
    rest_.remove_prefix(1);
    return true;
  }

  bool take_number(double& number) {
    skip_spaces();
    const auto [end, error] = std::from_chars(rest_.data(), rest_.data() + rest_.size(), number);
    rest_.remove_prefix(end - rest_.data());
    return error == std::errc();
  }

  /// A longitude, a latitude and perhaps an altitude, with commas between.
  bool take_position() {
    LatLon place;
    if (!take_number(place.longitude) || !take(',') || !take_number(place.latitude)) return false;
    outline_.push_back(place);
    double altitude = 0;
    return !take(',') || take_number(altitude);
  }

  /// An outline is the first ring of a list, so three brackets open before its first position.
  void skim_json_lists() {
    do {
      int opened = 0;
      while (take('[')) ++opened;
      outline_.clear();
      do {
        if (!take_position() || !take(']')) return;
      } while (take(',') && take('['));
      if (!take(']')) return;
      const bool closed = outline_.front().latitude == outline_.back().latitude &&
                          outline_.front().longitude == outline_.back().longitude;
      if (opened >= 3 && closed) count_outline();
      while (take(']')) continue;
    } while (take(','));
  }

  void count_outline() {
    if (!tally_.add_if_within(outline_, box_) || !tally_.is_over_limit()) return;
    const auto line = 1 + std::ranges::count(text_.substr(0, text_.size() - rest_.size()), '\n');
    tally_.require_within_limits(fmt::format("the shape that ends on line {}", line));
  }

  std::string_view text_;
  std::string_view rest_;
  const LatLonBox& box_;
  ZoneTally tally_;
  Outline outline_;
};

}  // namespace

bool ZoneTally::add_if_within(std::span<const LatLon> outline, const LatLonBox& box) {
  const auto is_within = [&box](LatLon at) {
    return at.longitude > box.west && at.longitude < box.east && at.latitude > box.south &&
           at.latitude < box.north;
  };
  if (!std::ranges::all_of(outline, is_within)) return false;
  const auto offset = [outline](std::size_t i) {
    return Vec3{outline[i].longitude - outline[0].longitude,
                outline[i].latitude - outline[0].latitude, 0};
  };
  std::size_t edges = 0;
  double area = 0;
  for (std::size_t i = 1; i < outline.size(); ++i) {
    edges += offset(i) != offset(i - 1) ? 1 : 0;
    area += cross(offset(i - 1), offset(i)).z;
  }
  if (area == 0) return false;
  ++polygons;
  corners += edges;
  return true;
}

bool ZoneTally::is_over_limit() const {
  return polygons > size_limits::kPolygons || corners > size_limits::kPolygonCorners;
}

void ZoneTally::require_within_limits(std::string_view last) const {
  const auto require_at_most = [last](std::size_t limit, const char* things, std::size_t count) {
    if (count <= limit) return;
    throw InputError(fmt::format("with {}, the zones on the map have {} {}; the limit is {}", last,
                                 count, things, limit));
  };
  require_at_most(size_limits::kPolygons, "polygons", polygons);
  require_at_most(size_limits::kPolygonCorners, "corners", corners);
}

void refuse_crowded_file(const std::filesystem::path& file, const LatLonBox& box, ZoneTally tally) {
  constexpr std::uintmax_t kLeastBytes = 1 << 20;  // A smaller file is quickly read in full.
  std::error_code unknown;                         // A pipe has no size, and can be read only once.
  const std::uintmax_t size = std::filesystem::file_size(file, unknown);
  if (unknown || size < kLeastBytes || size > size_limits::kTextBytes) return;
  std::string bytes(size, '\0');
  std::ifstream(file, std::ios::binary).read(bytes.data(), std::ssize(bytes));
  const std::size_t first = bytes.find_first_not_of(" \t\r\n\x1E\xEF\xBB\xBF");
  if (first == std::string::npos) return;
  OutlineSkimmer skimmer(bytes, box, tally);
  if (bytes[first] == '<') skimmer.skim_kml();
  if (bytes[first] == '{' || bytes[first] == '[') skimmer.skim_geojson();
}

}  // namespace pathfront
