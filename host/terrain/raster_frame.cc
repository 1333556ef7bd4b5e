#include "host/terrain/raster_frame.h"

#include <fmt/core.h>
#include <gdal_priv.h>
#include <ogr_spatialref.h>

#include <algorithm>
#include <cmath>

#include "host/size_limits.h"
#include "host/text/text_file.h"
#include "kernels/error.h"
#include "kernels/names.h"

namespace pathfront {
namespace {

using GeoTransform = std::array<double, 6>;

[[noreturn]] void ask_for_cell_size(std::string_view why) {
  throw InputError(fmt::format(
      "{}; give the size of a cell in metres as terrain.cell_size, or reproject the file to UTM",
      why));
}

/// No survey has cells under 5 cm and also lies within 360 m of its origin.
bool looks_like_degrees(const GeoTransform& transform) {
  return std::abs(transform[1]) < 0.05 && std::abs(transform[0]) <= 361 &&
         std::abs(transform[3]) <= 91;
}

bool is_plain_mercator(const OGRSpatialReference& crs) {
  const char* projection = crs.GetAttrValue("PROJECTION");
  const std::string name = lower_case(projection != nullptr ? projection : "");
  return name.starts_with("mercator") || name.find("pseudo_mercator") != std::string::npos;
}

/// The metres in one unit of the file's x and y.
double coordinate_unit_of(const OGRSpatialReference* crs, const GeoTransform& transform) {
  if (crs == nullptr) {
    if (!looks_like_degrees(transform)) return 1;
    ask_for_cell_size(fmt::format(
        "it names no coordinate system, and its cells of {:g} look like degrees", transform[1]));
  }
  if (crs->IsGeographic() != 0) ask_for_cell_size("its coordinates are degrees, not metres");
  if (is_plain_mercator(*crs)) ask_for_cell_size("it is in Mercator, whose metres are stretched");
  return crs->GetLinearUnits();
}

double height_unit_of(GDALDataset& raster) {
  const std::string_view name = trimmed(raster.GetRasterBand(1)->GetUnitType());
  if (const std::optional<double> unit = metres_in(name)) return *unit;
  constexpr std::string_view kRemedy = "set terrain.height_unit to \"m\" or \"ft\"";
  if (!name.empty()) {
    throw InputError(fmt::format("its heights are in '{}'; {}", excerpt(name), kRemedy));
  }
  const OGRSpatialReference* crs = raster.GetSpatialRef();
  if (crs == nullptr) return 1;
  if (crs->IsVertical() != 0) return crs->GetTargetLinearUnits("VERT_CS");
  if (crs->IsProjected() != 0 && crs->GetLinearUnits() != 1) {
    throw InputError(fmt::format(
        "its coordinates are not in metres and it gives no unit for its heights; {}", kRemedy));
  }
  return 1;
}

/// From the outer edge of the file's first cell and the signed step to the next.
RasterAxis axis_from(int nodes, double edge, double step) {
  const double near = edge + step / 2;
  const double far = near + (nodes - 1) * step;
  if (!(std::abs(step) >= size_limits::kSmallestCell &&
        std::max(std::abs(near), std::abs(far)) <= size_limits::kMagnitude)) {
    ask_for_cell_size(
        fmt::format("cells of {:g} m from {:g} on are beyond the limits", step, edge));
  }
  return {nodes, std::min(near, far), std::abs(step), step < 0};
}

}  // namespace

std::optional<double> metres_in(std::string_view unit) {
  std::string name = lower_case(unit);
  std::erase_if(name, [](char letter) { return letter < 'a' || letter > 'z'; });
  const auto among = [&name](std::initializer_list<std::string_view> names) {
    return std::ranges::count(names, name) > 0;
  };
  if (among({"m", "metre", "metres", "meter", "meters"})) return 1;
  if (among({"ft", "foot", "feet", "internationalfoot"})) return 0.3048;
  if (among({"usft", "ftus", "footus", "ussurveyfoot", "ussurveyfeet"})) return 1200.0 / 3937;
  if (among({"dm", "decimetre", "decimeter"})) return 0.1;
  if (among({"cm", "centimetre", "centimeter"})) return 0.01;
  if (among({"mm", "millimetre", "millimeter"})) return 0.001;
  return std::nullopt;
}

RasterFrame frame_of(GDALDataset& raster, const ElevationOptions& options) {
  RasterFrame frame;
  const int columns = raster.GetRasterXSize();
  const int rows = raster.GetRasterYSize();
  if (options.cell_size) {
    const auto [east, north] = *options.cell_size;
    frame.axes = {axis_from(columns, -east / 2, east), axis_from(rows, -north / 2, north)};
    frame.axes[1].reversed = true;
  } else {
    GeoTransform transform{};
    if (raster.GetGeoTransform(transform.data()) != CE_None) {
      ask_for_cell_size("it has no georeferencing");
    }
    if (transform[2] != 0 || transform[4] != 0) ask_for_cell_size("its grid is rotated");
    const double unit = coordinate_unit_of(raster.GetSpatialRef(), transform);
    frame.axes = {axis_from(columns, transform[0] * unit, transform[1] * unit),
                  axis_from(rows, transform[3] * unit, transform[5] * unit)};
    frame.coordinate_unit = unit;
    frame.crs = raster.GetProjectionRef();
  }
  frame.height_unit = options.height_unit ? *options.height_unit : height_unit_of(raster);
  return frame;
}

}  // namespace pathfront
