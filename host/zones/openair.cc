// OpenAir, as in Naviter's specification 2.1 and the older files that it grew from.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "host/io/number.h"
#include "host/io/size_limits.h"
#include "host/io/text_file.h"
#include "host/zones/formats.h"
#include "host/zones/outline.h"
#include "host/zones/vertical_limits.h"
#include "kernels/error.h"
#include "kernels/names.h"

namespace pathfront {
namespace {

/// Takes "45:05:35 n" or "45:05.6n" off the front of `text`. The second of `signs` is the negative.
double take_angle(std::string_view& text, std::string_view signs, double most) {
  const std::size_t end = text.find_first_of(signs);
  const std::vector<std::string_view> parts = words_of(text.substr(0, end), ": \t");
  bool readable = end != std::string_view::npos && !parts.empty() && parts.size() <= 3;
  double angle = 0;
  for (std::size_t i = 0; readable && i < parts.size(); ++i) {
    const double number = parse_number(parts[i]).value_or(-1);
    const bool last = i + 1 == parts.size();
    readable = number >= 0 && (i == 0 || number <= 60) && (last || number == std::floor(number));
    angle += number / std::pow(60, i);
  }
  if (!readable || angle > most) throw InputError("a position must be like 45:05:35 N 009:39:41 E");
  const bool negative = text[end] == signs[1];
  text.remove_prefix(std::min(text.find_first_not_of(", \t", end + 1), text.size()));
  return negative ? -angle : angle;
}

std::vector<LatLon> openair_places(std::string_view text, std::size_t count) {
  std::vector<LatLon> places;
  while (!text.empty()) {
    const double latitude = take_angle(text, "ns", 90);
    places.push_back({latitude, take_angle(text, "ew", 180)});
  }
  if (places.size() != count) throw InputError(fmt::format("it must have {} position(s)", count));
  return places;
}

std::vector<double> openair_numbers(std::string_view text, std::size_t count) {
  const std::vector<std::string_view> words = words_of(text, ", \t");
  std::vector<double> numbers;
  for (const std::string_view word : words) {
    if (const auto number = parse_number(word)) numbers.push_back(*number);
  }
  if (words.size() != count || numbers.size() != count) {
    throw InputError(fmt::format("it must have {} number(s)", count));
  }
  return numbers;
}

/// The lines from one `AC` to the next.
class AirspaceBlock {
 public:
  explicit AirspaceBlock(int line) { common_.name = fmt::format("the airspace at line {}", line); }

  /// `record` is in lower case.
  void read(const std::string& record, std::string_view value) {
    if (record == "an") return read_name(value);
    const std::string lower = lower_case(trimmed(value.substr(0, value.find('*'))));
    if (record == "al" || record == "ah") {
      std::vector<StatedLimit>& limits = record == "al" ? floors_ : tops_;
      if (!limits.empty()) throw InputError("the airspace has this already; an AC may be missing");
      limits.push_back({.text = lower, .unit = kMetresInFoot});
    } else if (record == "aa") {
      common_.assumptions = {kWithTimes};
    } else if (record == "v") {
      read_variable(lower);
    } else if (record == "dp") {
      add_corner(openair_places(lower, 1).front());
    } else if (record == "dc") {
      const double radius = openair_numbers(lower, 1).front() * kNauticalMile;
      circles_.push_back(circle_outline(centre(), radius, false, "it"));
    } else if (record == "da") {
      const std::vector<double> numbers = openair_numbers(lower, 3);
      const double radius = numbers[0] * kNauticalMile;
      check_size(radius, "it");
      const auto end = [&](double bearing) {
        return place_at(centre(), radians(std::fmod(bearing, 360)), radius);
      };
      add_arc(end(numbers[1]), end(numbers[2]));
    } else if (record == "db") {
      const std::vector<LatLon> ends = openair_places(lower, 2);
      add_arc(ends[0], ends[1]);
    } else if (record == "dy") {
      if (width_ == 0) throw InputError("an airway needs a width, V W=, before it");
      airway_.push_back(openair_places(lower, 1).front());
      airway_width_ = std::max(airway_width_, width_);
    } else if (!(record.size() == 2 && record[0] == 'a') && record != "sp" && record != "sb") {
      // The other A records, and the pen and the brush, say nothing of where it is.
      throw InputError("OpenAir has no such record");
    }
  }

  void finish(const AreaSink& sink, Remarks& remarks) {
    set_limits(floors_, tops_, common_);
    if (floors_.empty() || tops_.empty()) {
      common_.assumptions.emplace_back("without AL or AH, taken to have no limit there");
    }
    const auto emit = [&](const Outline& outline, Outline second, double width) {
      Area area = common_;
      area.rings = {outline};
      area.second_outline = std::move(second);
      area.width = width;
      sink(area);
    };
    // Authorities mean great circles, and many programs draw lines that are straight in degrees.
    if (!inner_.empty()) {
      outer_.push_back(outer_.front());
      emit(inner_, along_great_circles(outer_), 0);
    }
    if (airway_.size() == 1) throw InputError(common_.name + " has an airway of one point");
    if (!airway_.empty()) emit(airway_, along_great_circles(airway_), airway_width_);
    for (const Outline& circle : circles_) emit(circle, {}, 0);
    if (inner_.empty() && airway_.empty() && circles_.empty()) {
      remarks[kWithoutShape].push_back(common_.name);
    }
  }

  std::size_t corners() const { return outer_.size() + airway_.size() + 72 * circles_.size(); }

 private:
  void read_name(std::string_view name) {
    if (named_) throw InputError("the airspace has a name already; an AC may be missing");
    named_ = true;
    if (!name.empty()) common_.name = fmt::format("'{}'", excerpt(name));
  }

  void read_variable(std::string_view text) {
    const std::size_t sign = std::min(text.find('='), text.size());
    const std::string_view name = trimmed(text.substr(0, sign));
    const std::string_view value = trimmed(text.substr(std::min(sign + 1, text.size())));
    if (name == "x") {
      centre_ = openair_places(value, 1).front();
    } else if (name == "d" && (value == "+" || value == "-")) {
      clockwise_ = value == "+";
    } else if (name == "w") {
      width_ = openair_numbers(value, 1).front() * kNauticalMile;
      check_size(width_, "it");
    } else if (name != "z") {  // A zoom level.
      throw InputError("it must set X, D to + or -, W or Z");
    }
  }

  LatLon centre() const {
    if (!centre_) throw InputError("it needs a centre, V X=, before it in the same airspace");
    return *centre_;
  }

  void add_corner(LatLon place) {
    inner_.push_back(place);
    outer_.push_back(place);
  }

  /// An arc may bound the airspace from either side, and its ends may differ in radius. So one
  /// outline passes inside the lesser radius and the other outside the greater, and both count.
  void add_arc(LatLon from, LatLon to) {
    constexpr double kTurn = 2 * std::numbers::pi;
    constexpr double kStep = radians(1);
    const auto [least, most] =
        std::minmax({distance_between(centre(), from), distance_between(centre(), to)});
    check_size(least, "it");
    check_size(most, "it");
    const double start = bearing_to(centre(), from);
    const double direction = clockwise_ ? 1 : -1;
    double sweep = std::fmod(direction * (bearing_to(centre(), to) - start) + 2 * kTurn, kTurn);
    if (sweep < 1e-9) sweep = kTurn;
    const int steps = static_cast<int>(std::ceil(sweep / kStep));
    add_corner(from);
    for (int step = 0; step <= steps; ++step) {
      const double bearing = start + direction * sweep * step / steps;
      inner_.push_back(place_at(centre(), bearing, least * std::cos(kStep)));
      outer_.push_back(place_at(centre(), bearing, most / std::cos(kStep)));
    }
    add_corner(to);
  }

  Area common_;
  bool named_ = false;
  std::vector<StatedLimit> floors_;
  std::vector<StatedLimit> tops_;
  std::optional<LatLon> centre_;
  bool clockwise_ = true;
  double width_ = 0;
  Outline inner_;
  Outline outer_;
  std::vector<Outline> circles_;
  Outline airway_;
  double airway_width_ = 0;
};

}  // namespace

void read_openair(std::string_view text, const AreaSink& sink, Remarks& remarks) {
  std::optional<AirspaceBlock> block;
  for (int number = 1; !text.empty(); ++number) {
    const std::string_view line = trimmed(take_line(text));
    if (line.empty() || line.starts_with('*') || line == "\x1A") continue;
    const std::size_t end = std::min(line.find_first_of(" \t*"), line.size());
    const std::string record = lower_case(line.substr(0, end));
    if (record == "ac") {
      if (block) block->finish(sink, remarks);
      block.emplace(number);
      continue;
    }
    try {
      if (!block) throw InputError("only comments, which start with *, may precede the first AC");
      block->read(record, trimmed(line.substr(end)));
      if (block->corners() > size_limits::kAirspaceCorners) {
        throw InputError(fmt::format("the airspace passes the limit of {} corners",
                                     size_limits::kAirspaceCorners));
      }
    } catch (const InputError& error) {
      throw InputError(fmt::format("line {}, '{}': {}", number, excerpt(line), error.what()));
    }
  }
  if (block) block->finish(sink, remarks);
}

}  // namespace pathfront
