#include "host/terrain/tiles.h"

#include <cpl_string.h>
#include <cpl_vsi.h>
#include <fmt/core.h>
#include <gdal_priv.h>

#include <algorithm>
#include <array>
#include <optional>
#include <span>

#include "host/io/gdal_session.h"
#include "host/io/size_limits.h"
#include "kernels/error.h"
#include "kernels/names.h"

namespace pathfront {
namespace {

/// Members are chosen by name, since GDAL would also read previews, overviews and tables as grids.
constexpr auto kTileEndings = std::to_array<std::string_view>(
    {".tif", ".tiff", ".hgt", ".dem", ".asc", ".dt0", ".dt1",  ".dt2",  ".img", ".bil",   ".flt",
     ".vrt", ".nc",   ".grd", ".xyz", ".bt",  ".jp2", ".gpkg", ".sdat", ".rst", "hdr.adf"});

bool is_named_like_a_tile(const std::string& name) {
  std::string lower = lower_case(name);
  if (lower.ends_with(".gz")) lower.resize(lower.size() - 3);
  return std::ranges::any_of(kTileEndings, [&](auto ending) { return lower.ends_with(ending); });
}

/// The path at which GDAL shows an archive as a folder.
std::optional<std::string> inside_archive(const std::string& path) {
  const std::string lower = lower_case(path);
  if (lower.ends_with(".zip")) return "/vsizip/{" + path + "}";
  if (lower.ends_with(".tar") || lower.ends_with(".tgz") || lower.ends_with(".tar.gz")) {
    return "/vsitar/" + path;
  }
  return std::nullopt;
}

std::shared_ptr<GDALDataset> open_raster(const std::string& path) {
  CPLErrorReset();
  return GDALDatasetUniquePtr(
      GDALDataset::Open(path.c_str(), GDAL_OF_RASTER | GDAL_OF_VERBOSE_ERROR));
}

/// Reads a whole member of an archive. Its checksum is compared only at the end, which reading a
/// window may never reach.
void read_to_the_end(const std::string& path) {
  const std::unique_ptr<VSILFILE, decltype(&VSIFCloseL)> file(VSIFOpenL(path.c_str(), "rb"),
                                                              VSIFCloseL);
  std::vector<char> buffer(1 << 16);
  std::uint64_t size = 0;
  CPLErrorReset();
  while (file && size <= size_limits::kUnpackedTileBytes) {
    const std::size_t count = VSIFReadL(buffer.data(), 1, buffer.size(), file.get());
    if (count == 0) break;
    size += count;
  }
  if (!file || CPLGetLastErrorType() >= CE_Failure) fail_in_gdal("the archive is damaged");
  if (size > size_limits::kUnpackedTileBytes) {
    throw InputError(fmt::format("it unpacks to more than the limit of {} GiB; unpack it yourself",
                                 size_limits::kUnpackedTileBytes >> 30));
  }
}

/// Too many files, which ends the search where one bad file would not.
class TileLimitError : public InputError {
 public:
  using InputError::InputError;
};

class TileFinder {
 public:
  TileFinder(std::vector<std::string>& left_out, const RasterWords& words)
      : left_out_(left_out), words_(words) {}

  /// Adds the raster at `path`, or those inside it. `name` is empty for the user's own path.
  void add(const std::string& path, const std::string& name, bool is_folder, int depth) {
    const std::optional<std::string> archive = is_folder ? std::nullopt : inside_archive(path);
    const bool gzipped = !is_folder && !archive && lower_case(path).ends_with(".gz");
    const std::string raster_path = gzipped ? "/vsigzip/" + path : path;
    if (archive && add_members(*archive, name, depth + 1)) return;
    // Some formats are folders or archives themselves.
    if (const auto raster = open_raster(raster_path)) return add_raster(raster, raster_path, name);
    if (is_folder && add_members(path, name, depth)) return;
    if (!is_folder && !archive) fail_in_gdal(fmt::format("not {}", words_.a_file));
    throw InputError(fmt::format("{} with no {} in it, such as a .tif, .hgt, .dem or .asc",
                                 is_folder ? "a folder" : "a damaged archive, or one",
                                 words_.file));
  }

  std::vector<Tile> tiles;

 private:
  void add_raster(const std::shared_ptr<GDALDataset>& raster, const std::string& path,
                  const std::string& name) {
    constexpr std::size_t kMostKeptOpen = 4;
    if (raster->GetRasterCount() < 1) {
      throw InputError(fmt::format("it has no band of {}; if it holds several grids, extract one",
                                   words_.contents));
    }
    GDALRasterBand& band = *raster->GetRasterBand(1);
    if (band.GetColorInterpretation() == GCI_RedBand) {
      throw InputError(fmt::format("it is a colour picture, not a grid of {}", words_.contents));
    }
    tiles.push_back({.path = path,
                     .name = name,
                     .is_member = !name.empty(),
                     .holds_bytes = band.GetRasterDataType() == GDT_Byte,
                     .grid = grid_of(*raster),
                     .kept_open = tiles.size() < kMostKeptOpen ? raster : nullptr});
  }

  /// Returns whether there was a tile among them.
  bool add_members(const std::string& folder, const std::string& name, int depth) {
    if (depth > size_limits::kNestedArchives) {
      throw InputError(
          fmt::format("it nests more than the limit of {} archives", size_limits::kNestedArchives));
    }
    const std::size_t before = tiles.size();
    for (const std::string& member : members_of(folder)) {
      const std::string member_name = name.empty() ? member : fmt::format("{}/{}", name, member);
      try {
        add(fmt::format("{}/{}", folder, member), member_name, false, depth);
      } catch (const TileLimitError&) {
        throw;
      } catch (const InputError& error) {
        left_out_.push_back(fmt::format("{}: {}", member_name, error.what()));
      }
    }
    return tiles.size() > before;
  }

  /// The files at any depth that may hold heights, without hidden ones.
  std::vector<std::string> members_of(const std::string& folder) {
    std::vector<std::string> members;
    const std::unique_ptr<VSIDIR, decltype(&VSICloseDir)> listing(
        VSIOpenDir(folder.c_str(), size_limits::kNesting, nullptr), VSICloseDir);
    while (const VSIDIREntry* entry = listing ? VSIGetNextDirEntry(listing.get()) : nullptr) {
      const std::string name = entry->pszName;
      const bool hidden = name.starts_with('.') || name.find("/.") != std::string::npos;
      const bool wanted = !hidden && !VSI_ISDIR(entry->nMode) &&
                          (is_named_like_a_tile(name) || inside_archive(name));
      if (wanted) members.push_back(name);
      if (++listed_ > size_limits::kListedFiles || (wanted && ++chosen_ > size_limits::kTiles)) {
        throw TileLimitError(fmt::format("it holds more than the limit of {} tiles or {} files",
                                         size_limits::kTiles, size_limits::kListedFiles));
      }
    }
    std::ranges::sort(members);
    return members;
  }

  std::vector<std::string>& left_out_;
  RasterWords words_;
  int listed_ = 0;
  int chosen_ = 0;
};

}  // namespace

std::shared_ptr<GDALDataset> Tile::open() const {
  if (path.starts_with("/vsi")) read_to_the_end(path);
  std::shared_ptr<GDALDataset> raster = kept_open ? kept_open : open_raster(path);
  if (!raster || raster->GetRasterCount() < 1) fail_in_gdal("it can no longer be read");
  return raster;
}

std::vector<Tile> find_tiles(const std::filesystem::path& path, std::vector<std::string>& left_out,
                             const RasterWords& words) {
  // An existing absolute path cannot be taken for a URL or a database connection.
  std::error_code unknown;
  if (!std::filesystem::exists(path, unknown)) throw InputError("no such file");
  std::filesystem::path absolute = std::filesystem::absolute(path);
  if (!absolute.has_filename()) absolute = absolute.parent_path();
  std::vector<std::string> faults;
  TileFinder finder(faults, words);
  try {
    finder.add(absolute.string(), "", std::filesystem::is_directory(path, unknown), 0);
  } catch (const TileLimitError&) {
    throw;
  } catch (const InputError&) {
    if (faults.empty()) throw;
    throw InputError(faults.front());
  }
  left_out.insert(left_out.end(), faults.begin(), faults.end());
  return std::move(finder.tiles);
}

}  // namespace pathfront
