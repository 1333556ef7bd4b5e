#include "host/terrain/raster_cells.h"

#include <cpl_minixml.h>
#include <fmt/core.h>
#include <gdal_alg.h>
#include <gdal_priv.h>

#include <array>
#include <cmath>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <string>

#include "host/io/gdal_session.h"
#include "host/io/size_limits.h"
#include "host/io/spare_memory.h"
#include "host/io/text_file.h"
#include "kernels/error.h"
#include "kernels/names.h"

// GDALGetDataCoverageStatus does not look into a VRT's sources, so it misses a gap in a nested VRT
// and a void in a tile. Here each source is followed down to the files that hold the data.

namespace pathfront {
namespace {

/// One byte for each cell of a box; 0 where there is no data.
using Validity = std::vector<std::uint8_t>;

CellBox all_cells_of(GDALRasterBand& band) { return {0, 0, band.GetXSize(), band.GetYSize()}; }

template <class Cell>
std::vector<Cell> read_box(GDALRasterBand& band, GDALDataType type, const CellBox& box,
                           int step = 1) {
  std::vector<Cell> cells(box.size());
  // GDAL takes the middle of each `step` by `step` cells, so at the raster's edge it shifts a
  // little.
  const CellBox source = all_cells_of(band).overlap(
      {box.column - step / 2, box.row - step / 2, box.columns * step, box.rows * step});
  // GDAL does not survive every failed allocation, so its cache must have room beforehand.
  const std::size_t cached = box.size() * GDALGetDataTypeSizeBytes(band.GetRasterDataType());
  require_spare_memory(std::min<std::size_t>(cached, GDALGetCacheMax64()) + kWorkingMemory);
  CPLErrorReset();
  // A mosaic whose tile cannot be opened may report that and still return success, with zeros.
  if (band.RasterIO(GF_Read, source.column, source.row, source.columns, source.rows, cells.data(),
                    box.columns, box.rows, type, 0, 0, nullptr) != CE_None ||
      CPLGetLastErrorType() >= CE_Failure) {
    fail_in_gdal(
        "its heights cannot be read; it may be cut short or refer to data that is not here");
  }
  return cells;
}

/// A band's values in a box, which are read only if something asks for them.
class LazyValues {
 public:
  LazyValues(GDALRasterBand& band, const CellBox& box) : band_(band), box_(box) {}

  GDALRasterBand& band() const { return band_; }
  const CellBox& box() const { return box_; }
  std::vector<float>& get() {
    if (values_.empty()) values_ = read_box<float>(band_, GDT_Float32, box_);
    return values_;
  }
  /// Marks the cells that hold `value`.
  void invalidate(double value, Validity& valid) {
    const float mark = GDALAdjustValueToDataType(GDT_Float32, value, nullptr, nullptr);
    const std::vector<float>& values = get();
    std::ranges::transform(values, valid, valid.begin(), [mark](float one, std::uint8_t was) {
      const bool marked = std::isnan(mark) ? std::isnan(one) : one == mark;
      return marked ? std::uint8_t{0} : was;
    });
  }

 private:
  GDALRasterBand& band_;
  CellBox box_;
  std::vector<float> values_;
};

Validity validity_of(LazyValues& values, int depth);

/// What a VRT takes from one source, and how.
struct VrtSource {
  GDALDatasetUniquePtr raster;
  GDALRasterBand* band = nullptr;
  /// Takes the centres of a row's cells from the VRT's columns and rows to the source's.
  std::function<void(std::vector<double>& x, std::vector<double>& y)> locate;
  /// If that only adds whole columns and rows, as in most mosaics, their numbers.
  std::optional<std::array<int, 2>> shift;
  /// How far from such a centre, in the source's cells, values are blended in.
  std::array<double, 2> reach{};
  /// How far `locate` may be from what GDAL does.
  double slack = 0;
  /// The source leaves the cells with this value, or else under its mask, to earlier sources.
  std::optional<double> transparent_value;
  bool transparent_mask = false;
};

/// The cells within reach of a point, as far as `within` goes.
CellBox cells_near(double x, double y, const std::array<double, 2>& reach, const CellBox& within) {
  const auto cell = [](double at, int first, int count) {
    return static_cast<int>(std::clamp(std::floor(at), 1.0 * first, first + count - 1.0));
  };
  const int left = cell(x - reach[0], within.column, within.columns);
  const int top = cell(y - reach[1], within.row, within.rows);
  return {left, top, cell(x + reach[0], within.column, within.columns) - left + 1,
          cell(y + reach[1], within.row, within.rows) - top + 1};
}

/// Calls `visit(column, row, cells)` for each cell of `part` that lies on the source, with the
/// source's cells that it is made of.
template <class Visit>
void for_each_footprint(const VrtSource& source, const CellBox& part, const Visit& visit) {
  const CellBox all = all_cells_of(*source.band);
  if (source.shift) {
    const int right = (*source.shift)[0];
    const int down = (*source.shift)[1];
    part.overlap({-right, -down, all.columns, all.rows}).for_each([&](int column, int row) {
      visit(column, row, CellBox{column + right, row + down, 1, 1});
    });
    return;
  }
  std::vector<double> x(part.columns);
  std::vector<double> y(part.columns);
  for (int row = part.row; row < part.row + part.rows; ++row) {
    for (int i = 0; i < part.columns; ++i) x[i] = part.column + i + 0.5;
    std::ranges::fill(y, row + 0.5);
    source.locate(x, y);
    for (int i = 0; i < part.columns; ++i) {
      const bool on_source = x[i] >= source.slack && x[i] <= all.columns - source.slack &&
                             y[i] >= source.slack && y[i] <= all.rows - source.slack;
      if (on_source) visit(part.column + i, row, cells_near(x[i], y[i], source.reach, all));
    }
  }
}

/// Gives the cells in `part` of `box` the validity of what the source paints there.
void paint(const VrtSource& source, const CellBox& part, const CellBox& box, Validity& valid,
           int depth) {
  constexpr std::size_t kMostCellsAtOnce = 1 << 24;
  CellBox needed;
  for_each_footprint(source, part, [&](int, int, CellBox cells) { needed = needed.joined(cells); });
  if (needed.empty()) return;
  if (needed.size() > kMostCellsAtOnce && part.rows > 1) {
    const int half = part.rows / 2;
    paint(source, {part.column, part.row, part.columns, half}, box, valid, depth);
    paint(source, {part.column, part.row + half, part.columns, part.rows - half}, box, valid,
          depth);
    return;
  }
  LazyValues values(*source.band, needed);
  const Validity has_data = validity_of(values, depth + 1);
  Validity opaque = source.transparent_mask
                        ? read_box<std::uint8_t>(*source.band->GetMaskBand(), GDT_Byte, needed)
                        : Validity(needed.size(), 1);
  if (source.transparent_value) values.invalidate(*source.transparent_value, opaque);
  for_each_footprint(source, part, [&](int column, int row, const CellBox& cells) {
    bool all_opaque = true;
    bool spoilt = false;
    cells.for_each([&](int x, int y) {
      const std::size_t i = needed.index(x, y);
      all_opaque = all_opaque && opaque[i] != 0;
      spoilt = spoilt || (opaque[i] != 0 && has_data[i] == 0);
    });
    if (spoilt || all_opaque) valid[box.index(column, row)] = spoilt ? 0 : 1;
  });
}

double xml_number(const CPLXMLNode* node, const char* path, double otherwise) {
  const char* text = CPLGetXMLValue(node, path, nullptr);
  return text != nullptr ? CPLAtofM(text) : otherwise;
}

/// Opens the raster that the element `name` names, which may be like NETCDF:"file":layer.
VrtSource open_vrt_source(GDALDataset& vrt, const CPLXMLNode* name, int band) {
  std::string path = CPLGetXMLValue(name, "", "");
  if (xml_number(name, "relativeToVRT", 0) != 0) {
    std::filesystem::path file = vrt.GetDescription();
    if (std::error_code unknown; std::filesystem::is_symlink(file, unknown)) {
      file = std::filesystem::canonical(file, unknown);
    }
    const std::string folder = file.parent_path().string();
    const std::size_t colon = path.find(':');
    const bool has_driver =
        colon != std::string::npos && GDALGetDriverByName(path.substr(0, colon).c_str()) != nullptr;
    const std::size_t start = !has_driver ? 0 : colon + (path[colon + 1] == '"' ? 2 : 1);
    path = path.substr(0, start) + CPLProjectRelativeFilename(folder.c_str(), &path[start]);
  }
  VrtSource source{GDALDatasetUniquePtr(GDALDataset::Open(path.c_str(), GDAL_OF_RASTER))};
  if (source.raster) source.band = source.raster->GetRasterBand(band);
  if (source.band == nullptr) {
    fail_in_gdal(fmt::format("its source '{}' cannot be checked for gaps", excerpt(path)));
  }
  return source;
}

/// The radius of a resampling method's kernel, in cells.
double kernel_radius(const std::string& method) {
  const std::string name = lower_case(method);
  if (name.starts_with("near")) return 0;
  if (name == "bilinear") return 1;
  if (name == "lanczos") return 3;
  return name.starts_with("cubic") ? 2 : 0.5;
}

/// For a <SimpleSource>, a <ComplexSource> and their like.
void paint_rectangle(GDALDataset& vrt, const CPLXMLNode* node, const CellBox& box, Validity& valid,
                     int depth) {
  constexpr double kRounding = 1e-3;  // Of a cell; GDAL snaps to whole cells within this.
  static constexpr double kUnbounded = std::numeric_limits<int>::max();
  const auto rectangle = [node](const std::string& name) {
    const auto number = [&](const char* key, double otherwise) {
      return xml_number(node, (name + key).c_str(), otherwise);
    };
    return std::array{number(".xOff", 0), number(".yOff", 0), number(".xSize", kUnbounded),
                      number(".ySize", kUnbounded)};
  };
  const std::array from = rectangle("SrcRect");
  const std::array to = rectangle("DstRect");
  const auto edge = [](double at) {
    return static_cast<int>(at > 0 ? std::min(std::round(at), kUnbounded) : 0);
  };
  const CellBox part = box.overlap({edge(to[0]), edge(to[1]), edge(to[0] + to[2]) - edge(to[0]),
                                    edge(to[1] + to[3]) - edge(to[1])});
  if (part.empty()) return;

  VrtSource source = open_vrt_source(vrt, CPLGetXMLNode(node, "SourceFilename"),
                                     std::max(edge(xml_number(node, "SourceBand", 1)), 1));
  const std::array scale = {from[2] / to[2], from[3] / to[3]};
  source.locate = [&](std::vector<double>& x, std::vector<double>& y) {
    for (double& at : x) at = from[0] + (at - to[0]) * scale[0];
    for (double& at : y) at = from[1] + (at - to[1]) * scale[1];
  };
  const bool averaged = std::string_view(node->pszValue) == "AveragedSource";
  const double radius = kernel_radius(CPLGetXMLValue(node, "resampling", averaged ? "" : "near"));
  const double filter = std::floor(xml_number(node, "Kernel.Size", 0) / 2);
  for (const int axis : {0, 1}) {
    const bool aligned = std::abs(from[axis + 2] - to[axis + 2]) < kRounding &&
                         std::abs(std::remainder(from[axis] - to[axis], 1)) < kRounding;
    // Off the grid, GDAL rounds the rectangles outwards, which moves a centre by up to a cell.
    source.reach[axis] = filter + (aligned ? 0 : (radius + 0.5) * std::max(scale[axis], 1.0));
  }
  const std::array shift = {std::round(from[0] - to[0]), std::round(from[1] - to[1])};
  if (source.reach == std::array{0.0, 0.0} && std::hypot(shift[0], shift[1]) < kUnbounded / 4) {
    source.shift = {static_cast<int>(shift[0]), static_cast<int>(shift[1])};
  }
  if (CPLGetXMLNode(node, "NODATA") != nullptr) {
    source.transparent_value = xml_number(node, "NODATA", 0);
  }
  source.transparent_mask = CPLTestBool(CPLGetXMLValue(node, "UseMaskBand", "false"));
  paint(source, part, box, valid, depth);
}

/// For the <GDALWarpOptions> of a VRT that reprojects.
Validity warped_validity(LazyValues& values, CPLXMLNode* options, int depth) {
  constexpr double kWarpError = 0.25;  // In cells: twice what GDAL's approximation allows itself.
  GDALRasterBand& band = values.band();
  const CellBox& box = values.box();
  VrtSource source =
      open_vrt_source(*band.GetDataset(), CPLGetXMLNode(options, "SourceDataset"),
                      static_cast<int>(xml_number(options, "BandList.BandMapping.src", 1)));
  GDALTransformerFunc transform = nullptr;
  void* state = nullptr;
  if (const CPLXMLNode* node = CPLGetXMLNode(options, "Transformer"); node && node->psChild) {
    GDALDeserializeTransformer(node->psChild, &transform, &state);
  }
  if (state == nullptr) fail_in_gdal("its reprojection cannot be checked for gaps");
  const std::unique_ptr<void, decltype(&GDALDestroyTransformer)> owner(state,
                                                                       GDALDestroyTransformer);
  source.locate = [&](std::vector<double>& x, std::vector<double>& y) {
    std::vector<double> z(x.size());
    std::vector<int> done(x.size());
    transform(state, TRUE, static_cast<int>(x.size()), x.data(), y.data(), z.data(), done.data());
    for (std::size_t i = 0; i < x.size(); ++i) x[i] = done[i] != 0 ? x[i] : -1;
  };
  const double shrinkage = std::max({1.0, 1.0 * source.band->GetXSize() / band.GetXSize(),
                                     1.0 * source.band->GetYSize() / band.GetYSize()});
  const double radius = kernel_radius(CPLGetXMLValue(options, "ResampleAlg", "near"));
  source.reach.fill(kWarpError + radius * std::min(shrinkage, 4.0));
  source.slack = kWarpError;
  Validity valid(box.size(), 0);
  paint(source, box, box, valid, depth);
  // What a cutline or a nodata value of the warp's own takes away is left at 0.
  if (CPLGetXMLNode(options, "Cutline") != nullptr) values.invalidate(0, valid);
  if (const double hidden = xml_number(options, "BandList.BandMapping.SrcNoDataReal", NAN);
      !std::isnan(hidden) && hidden != source.band->GetNoDataValue()) {
    values.invalidate(0, valid);
  }
  return valid;
}

/// The cells of a VRT that get their value from data.
Validity vrt_validity(LazyValues& values, const char* xml, int depth) {
  if (depth > size_limits::kNesting) {
    throw InputError(fmt::format("it nests more than the limit of {} VRTs", size_limits::kNesting));
  }
  const CPLXMLTreeCloser tree(CPLParseXMLString(xml));
  if (!tree) fail_in_gdal("it cannot be checked for gaps");
  if (CPLXMLNode* warp = CPLGetXMLNode(tree.get(), "GDALWarpOptions")) {
    return warped_validity(values, warp, depth);
  }
  const CellBox& box = values.box();
  const CPLXMLNode* band = tree->psChild;
  while (band != nullptr && (std::string_view(band->pszValue) != "VRTRasterBand" ||
                             xml_number(band, "band", 1) != values.band().GetBand())) {
    band = band->psNext;
  }
  const std::string_view kind = CPLGetXMLValue(band, "subClass", "VRTSourcedRasterBand");
  // A derived band computes a cell from all of its sources; a plain one paints them in turn.
  const bool derived = kind == "VRTDerivedRasterBand";
  const bool plain = band != nullptr && kind == "VRTSourcedRasterBand";
  Validity valid(box.size(), plain ? 0 : 1);
  if (!plain && !derived) return valid;
  bool has_sources = false;
  for (const CPLXMLNode* node = band->psChild; node != nullptr; node = node->psNext) {
    if (!std::string_view(node->pszValue).ends_with("Source")) continue;
    has_sources = true;
    Validity own(derived ? box.size() : 0, 0);
    paint_rectangle(*values.band().GetDataset(), node, box, derived ? own : valid, depth);
    for (std::size_t i = 0; i < own.size(); ++i) valid[i] &= own[i];
  }
  if (!has_sources) {  // GDAL reads it as level ground at 0.
    if (depth == 0) throw InputError("its band has no source, so it holds no heights");
    std::ranges::fill(valid, 0);
  }
  return valid;
}

/// The cells in blocks that the file stores. A sparse GeoTIFF leaves some out.
Validity stored_blocks(GDALRasterBand& band, const CellBox& box) {
  const auto has_gap = [&band](const CellBox& part) {
    return (band.GetDataCoverageStatus(part.column, part.row, part.columns, part.rows,
                                       GDAL_DATA_COVERAGE_STATUS_EMPTY) &
            GDAL_DATA_COVERAGE_STATUS_EMPTY) != 0;
  };
  Validity valid(box.size(), 1);
  if (!has_gap(box)) return valid;
  int width = 0;
  int height = 0;
  band.GetBlockSize(&width, &height);
  for (int row = box.row / height * height; row < box.row + box.rows; row += height) {
    for (int left = box.column / width * width; left < box.column + box.columns; left += width) {
      const CellBox block = box.overlap({left, row, width, height});
      if (has_gap(block)) block.for_each([&](int x, int y) { valid[box.index(x, y)] = 0; });
    }
  }
  return valid;
}

Validity validity_of(LazyValues& values, int depth) {
  GDALRasterBand& band = values.band();
  const CSLConstList xml = band.GetDataset()->GetMetadata("xml:VRT");
  Validity valid = xml != nullptr && xml[0] != nullptr ? vrt_validity(values, xml[0], depth)
                                                       : stored_blocks(band, values.box());
  // A stored mask takes the place of the nodata value in GDAL; both count here.
  int has_nodata = 0;
  const double nodata = band.GetNoDataValue(&has_nodata);
  if (has_nodata != 0) values.invalidate(nodata, valid);
  if ((band.GetMaskFlags() & GMF_ALL_VALID) == 0) {
    const Validity mask = read_box<std::uint8_t>(*band.GetMaskBand(), GDT_Byte, values.box());
    std::ranges::transform(mask, valid, valid.begin(), [](std::uint8_t shown, std::uint8_t was) {
      return shown != 0 ? was : std::uint8_t{0};
    });
  }
  return valid;
}

}  // namespace

std::vector<float> read_cells(GDALDataset& raster, const CellBox& box, int band) {
  LazyValues values(*raster.GetRasterBand(band), box);
  std::vector<float>& cells = values.get();
  const Validity valid = validity_of(values, 0);
  std::ranges::transform(cells, valid, cells.begin(), [](float cell, std::uint8_t has_data) {
    return has_data != 0 ? cell : std::numeric_limits<float>::quiet_NaN();
  });
  return std::move(cells);
}

std::vector<float> read_thinned_cells(GDALDataset& raster, const CellBox& box, int step) {
  GDALRasterBand& band = *raster.GetRasterBand(1);
  std::vector<float> cells = read_box<float>(band, GDT_Float32, box, step);
  int has_nodata = 0;
  const float nodata =
      GDALAdjustValueToDataType(GDT_Float32, band.GetNoDataValue(&has_nodata), nullptr, nullptr);
  if (has_nodata != 0) {
    std::ranges::replace(cells, nodata, NAN);
  } else if (raster.GetMetadata("xml:VRT") != nullptr) {
    std::ranges::replace(cells, 0.0F, NAN);
  }
  if ((band.GetMaskFlags() & (GMF_ALL_VALID | GMF_NODATA)) != 0) return cells;
  const Validity mask = read_box<std::uint8_t>(*band.GetMaskBand(), GDT_Byte, box, step);
  std::ranges::transform(cells, mask, cells.begin(),
                         [](float cell, std::uint8_t shown) { return shown != 0 ? cell : NAN; });
  return cells;
}

}  // namespace pathfront
