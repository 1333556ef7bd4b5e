#include "host/terrain/length_unit.h"

#include <algorithm>
#include <string>

#include "kernels/names.h"

namespace pathfront {

std::optional<double> metres_in(std::string_view unit) {
  std::string name = lower_case(unit);
  std::erase_if(name, [](char letter) { return letter < 'a' || letter > 'z'; });
  const auto among = [&name](std::initializer_list<std::string_view> names) {
    return std::ranges::count(names, name) > 0;
  };
  if (among({"m", "metre", "metres", "meter", "meters"})) return 1;
  if (among({"ft", "foot", "feet", "internationalfoot"})) return 0.3048;
  if (among({"usft", "ftus", "footus", "ussurveyfoot", "ussurveyfeet"})) return 1200.0 / 3937;
  if (among({"km", "kilometre", "kilometer"})) return 1000;
  if (among({"dm", "decimetre", "decimeter"})) return 0.1;
  if (among({"cm", "centimetre", "centimeter"})) return 0.01;
  if (among({"mm", "millimetre", "millimeter"})) return 0.001;
  return std::nullopt;
}

}  // namespace pathfront
