#include "host/serve/map_tiles.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "host/io/number.h"
#include "host/io/text_file.h"

namespace pathfront::serve {

std::optional<std::string> height_tile(const HeightSampler& map, std::string_view address) {
  constexpr double kDeepestZoom = 24;
  const std::vector<double> parts = parse_numbers(address, "/");
  const auto is_whole = [](double part) { return part >= 0 && part == std::floor(part); };
  if (parts.size() != 3 || !std::ranges::all_of(parts, is_whole) || parts[0] > kDeepestZoom) {
    return std::nullopt;
  }
  const double tiles = std::exp2(parts[0]);
  if (parts[1] >= tiles || parts[2] >= tiles) return std::nullopt;

  std::array<double, kTileNodes> latitudes{};
  std::array<double, kTileNodes> longitudes{};
  for (int i = 0; i < kTileNodes; ++i) {
    const double fraction = (i - 1.0) / (kTileNodes - 3);
    const double north = 1 - 2 * (parts[2] + 1 - fraction) / tiles;  // From -1 to 1.
    latitudes[i] = degrees(std::atan(std::sinh(std::numbers::pi * north)));
    longitudes[i] = 360 * (parts[1] + fraction) / tiles - 180;
  }
  const std::vector<float> heights = map.heights(latitudes, longitudes);
  if (std::ranges::all_of(heights, [](float height) { return std::isnan(height); })) return "";
  return std::string(reinterpret_cast<const char*>(heights.data()), heights.size() * sizeof(float));
}

std::string basemap_origin(const std::string& address) {
  const std::size_t host = address.find("://") + 3;
  const auto has = [&address](const char* part) { return address.find(part) != std::string::npos; };
  if ((address.starts_with("http://") || address.starts_with("https://")) && has("{z}") &&
      has("{x}") && (has("{y}") || has("{-y}"))) {
    std::string origin = address.substr(0, address.find('/', host));
    const bool has_subdomains = origin.substr(host).starts_with("{s}.");
    if (has_subdomains) origin.replace(host, 3, "*");
    const std::string_view name = std::string_view(origin).substr(host + (has_subdomains ? 2 : 0));
    const auto is_plain = [](unsigned char letter) {
      return std::isalnum(letter) != 0 || letter == '.' || letter == '-' || letter == ':';
    };
    if (!name.empty() && std::ranges::all_of(name, is_plain)) return origin;
  }
  throw InputError(fmt::format(
      "--basemap must be like https://HOST/{{z}}/{{x}}/{{y}}.png; got '{}'", excerpt(address)));
}

}  // namespace pathfront::serve
