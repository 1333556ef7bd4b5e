#include "host/scenario/coordinates.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <initializer_list>

#include "host/io/gdal_session.h"
#include "host/io/number.h"
#include "host/io/text_file.h"
#include "host/zones/source_crs.h"
#include "kernels/error.h"
#include "kernels/names.h"

namespace pathfront {
namespace {

/// Takes pieces off the front of a text in lower case, skipping spaces.
class CoordinateReader {
 public:
  explicit CoordinateReader(std::string_view text) : rest_(text) {}

  bool done() const { return trimmed(rest_).empty(); }

  /// The piece that was taken; empty if none is next.
  std::string_view take(std::initializer_list<std::string_view> pieces) {
    skip_spaces();
    for (const std::string_view piece : pieces) {
      if (!rest_.starts_with(piece)) continue;
      rest_.remove_prefix(piece.size());
      return piece;
    }
    return {};
  }

  /// A number without a sign, as it is written.
  std::string_view digits() {
    skip_spaces();
    return take_while("0123456789.");
  }

  std::string_view word() {
    skip_spaces();
    return take_while("abcdefghijklmnopqrstuvwxyz");
  }

  std::optional<double> number() {
    const std::string_view sign = take({"+", "-", "−"});
    const std::optional<double> value = parse_number(take_while("0123456789."));
    return value && !sign.empty() && sign != "+" ? -*value : value;
  }

  /// Minutes or seconds, which count only with their mark; else 0.
  double sixtieths(std::initializer_list<std::string_view> marks) {
    CoordinateReader ahead = *this;
    const std::optional<double> value = ahead.number();
    if (!value || *value < 0 || *value >= 60 || ahead.take(marks).empty()) return 0;
    *this = ahead;
    return *value;
  }

 private:
  std::string_view take_while(std::string_view letters) {
    const std::string_view taken = rest_.substr(0, rest_.find_first_not_of(letters));
    rest_.remove_prefix(taken.size());
    return taken;
  }

  /// Web pages use the no-break kind.
  void skip_spaces() {
    constexpr std::string_view kNoBreak = "\u00A0";
    rest_ = trimmed(rest_);
    while (rest_.starts_with(kNoBreak)) rest_ = trimmed(rest_.substr(kNoBreak.size()));
  }

  std::string_view rest_;
};

struct CompassAngle {
  double value;
  std::string_view hemisphere;

  bool is_latitude() const { return hemisphere == "n" || hemisphere == "s"; }
  bool is_longitude() const { return hemisphere == "e" || hemisphere == "w"; }
};

/// Decimal degrees, or minutes and seconds with their marks. The hemisphere is optional.
std::optional<CompassAngle> read_compass_angle(CoordinateReader& reader) {
  std::string_view hemisphere = reader.take({"n", "s", "e", "w"});
  const std::optional<double> whole = reader.number();
  if (!whole || std::abs(*whole) > 360) return std::nullopt;
  double angle = std::abs(*whole);
  if (!reader.take({"°", "º"}).empty()) {
    angle += reader.sixtieths({"'", "′", "’"}) / 60;
    angle += reader.sixtieths({"\"", "″", "”", "''"}) / 3600;
  }
  if (hemisphere.empty()) hemisphere = reader.take({"n", "s", "e", "w"});
  if (std::signbit(*whole) && (hemisphere == "n" || hemisphere == "e")) return std::nullopt;
  const bool negative = std::signbit(*whole) || hemisphere == "s" || hemisphere == "w";
  reader.take({",", ";"});
  return CompassAngle{negative ? -angle : angle, hemisphere};
}

std::optional<LatLon> place_of(std::optional<CompassAngle> first,
                               std::optional<CompassAngle> second) {
  if (!first || !second) return std::nullopt;
  if (first->is_longitude() || second->is_latitude()) std::swap(first, second);
  if (first->is_longitude() || second->is_latitude()) return std::nullopt;
  return LatLon{first->value, second->value};
}

std::optional<LatLon> read_marked_place(CoordinateReader& reader) {
  const std::optional<CompassAngle> first = read_compass_angle(reader);
  return place_of(first, read_compass_angle(reader));
}

/// The degrees, minutes and perhaps seconds of an angle, as they are written.
using AngleFields = std::vector<std::string_view>;

/// As in 44 15 26.3, 44:15:26.3 or 44-15-26.3.
AngleFields read_spaced_fields(CoordinateReader& reader, int count) {
  AngleFields fields = {reader.digits()};
  while (std::ssize(fields) < count) {
    reader.take({":", "-"});
    fields.push_back(reader.digits());
  }
  return fields;
}

/// As in 441526.3 or 0711512: two digits for each field, and up to three for the degrees.
AngleFields read_packed_fields(CoordinateReader& reader, int count) {
  const std::string_view digits = reader.digits();
  const auto degrees = std::ssize(digits.substr(0, digits.find('.'))) - 2 * (count - 1L);
  if (degrees != 2 && degrees != 3) return {};
  if (count == 2) return {digits.substr(0, degrees), digits.substr(degrees)};
  return {digits.substr(0, degrees), digits.substr(degrees, 2), digits.substr(degrees + 2)};
}

/// Minutes and seconds without marks. Only the hemisphere tells these from other numbers, so both
/// angles must have one, and the same count of fields.
template <auto ReadFields, int Count>
std::optional<LatLon> read_unmarked_place(CoordinateReader& reader) {
  const auto read_angle = [&reader]() -> std::optional<CompassAngle> {
    CompassAngle angle{0, reader.take({"n", "s", "e", "w"})};
    const AngleFields fields = ReadFields(reader, Count);
    if (angle.hemisphere.empty()) angle.hemisphere = reader.take({"n", "s", "e", "w"});
    reader.take({",", ";", "/"});
    if (fields.empty() || angle.hemisphere.empty()) return std::nullopt;
    for (int i = 0; i < Count; ++i) {
      const std::optional<double> field = parse_number(fields[i]);
      if (!field || *field >= (i == 0 ? 360 : 60)) return std::nullopt;
      if (i + 1 < Count && *field != std::floor(*field)) return std::nullopt;
      angle.value += *field / std::pow(60, i);
    }
    if (angle.hemisphere == "s" || angle.hemisphere == "w") angle.value = -angle.value;
    return angle;
  };
  const std::optional<CompassAngle> first = read_angle();
  return place_of(first, read_angle());
}

/// On WGS 84.
LatLon place_in_utm(int zone, bool north, Vec3 point) {
  LatLon place;
  with_gdal([&] {
    Remarks unused;
    const std::string name = fmt::format("EPSG:{}", (north ? 32600 : 32700) + zone);
    place = SourceCrs::named(name, unused).place_of(point, "the UTM position");
  });
  return place;
}

/// As in 10T 562000 5115000. In place of the latitude band, a word or its initial may name the
/// hemisphere. S is both a northern band and such an initial: it is the band if the northing lies
/// in it.
std::optional<LatLon> read_utm_place(CoordinateReader& reader) {
  reader.take({"utm"});
  const double zone = parse_number(reader.digits()).value_or(0);
  const std::string_view letter = reader.word();
  const auto read_metres = [&reader](std::initializer_list<std::string_view> marks) {
    reader.take({",", ";"});
    const double metres = parse_number(reader.digits()).value_or(-1);
    reader.take(marks);
    return metres;
  };
  const Vec3 point{read_metres({"me", "m e", "e"}), read_metres({"mn", "m n", "n"}), 0};
  reader.take({",", ";"});
  if (zone < 1 || zone > 60 || zone != std::floor(zone) || point.x < 1e5 || point.x > 9e5 ||
      point.y < 0 || point.y > 1e7) {
    return std::nullopt;
  }
  const auto place_in = [&](bool north) {
    return place_in_utm(static_cast<int>(zone), north, point);
  };
  if (letter == "north" || letter == "n" || letter == "south") return place_in(letter != "south");

  constexpr std::string_view kBands = "cdefghjklmnpqrstuvwx";  // 8 degrees each, from 80 S.
  constexpr double kOverlap = 0.5;
  const std::size_t band = letter.size() == 1 ? kBands.find(letter) : std::string_view::npos;
  if (band == std::string_view::npos) return std::nullopt;
  const double low = 8 * static_cast<double>(band) - 80;
  const double high = letter == "x" ? 84 : low + 8;
  const LatLon place = place_in(low >= 0);
  if (low - kOverlap <= place.latitude && place.latitude <= high + kOverlap) return place;
  return letter == "s" ? std::optional(place_in(false)) : std::nullopt;
}

/// What follows the place: an optional height, and nothing else.
std::optional<MissionEnd> with_height(LatLon place, CoordinateReader reader) {
  MissionEnd end{place};
  CoordinateReader ahead = reader;
  if (const std::optional<double> height = ahead.number()) {
    end.height = parse_quantity(fmt::format("{} {}", *height, ahead.word()), Quantity::kLength);
    if (!end.height) return std::nullopt;
    reader = ahead;
  }
  reader.take({")", "]"});
  return reader.done() ? std::optional(end) : std::nullopt;
}

std::optional<MissionEnd> read_mission_end(CoordinateReader start) {
  start.take({"(", "["});
  // The first notation that fits is taken. So 0030N has 30 minutes, and N46 W122 30 a height.
  for (const auto read_place :
       {&read_unmarked_place<read_packed_fields, 3>, &read_unmarked_place<read_packed_fields, 2>,
        &read_marked_place, &read_unmarked_place<read_spaced_fields, 3>,
        &read_unmarked_place<read_spaced_fields, 2>, &read_utm_place}) {
    CoordinateReader reader = start;
    const std::optional<LatLon> place = read_place(reader);
    if (const auto end = place ? with_height(*place, reader) : std::nullopt) return end;
  }
  return std::nullopt;
}

std::string plain_decimal(double number) {
  std::string text = fmt::format("{:.11f}", number);
  text.erase(text.find_last_not_of('0') + 1);
  if (text.ends_with('.')) text.pop_back();
  return text;
}

std::string with_decimal_points(std::string text) {
  const auto is_digit = [&text](std::size_t i) { return text[i] >= '0' && text[i] <= '9'; };
  for (std::size_t i = 1; i + 1 < text.size(); ++i) {
    if (text[i] == ',' && is_digit(i - 1) && is_digit(i + 1)) text[i] = '.';
  }
  return text;
}

}  // namespace

std::optional<MissionEnd> parse_coordinates(std::string_view text) {
  const std::string lower = lower_case(text);
  const std::optional<MissionEnd> plain = read_mission_end(CoordinateReader(lower));
  const auto has = [text](const char* marks) { return text.find_first_of(marks) < text.size(); };
  if (has(".") || !has(plain ? ";" : "; \t")) return plain;
  return read_mission_end(CoordinateReader(with_decimal_points(lower)));
}

std::string coordinates_text(const MissionEnd& end) {
  return fmt::format("{},{}{}", plain_decimal(end.place.latitude),
                     plain_decimal(end.place.longitude),
                     end.height ? "," + plain_decimal(*end.height) : "");
}

MissionEnd coordinates_value(std::string_view flag, std::string_view text) {
  if (const std::optional<MissionEnd> end = parse_coordinates(text)) return *end;
  throw InputError(fmt::format("{} {}, in quotes if it has spaces; got '{}'", flag,
                               kCoordinatesForm, excerpt(text)));
}

}  // namespace pathfront
