#include <cpl_vsi.h>
#include <fmt/core.h>
#include <ogrsf_frmts.h>

#include <algorithm>
#include <cmath>

#include "host/terrain/gdal_session.h"
#include "host/text/json_field.h"
#include "host/text/text_file.h"
#include "host/zones/area.h"
#include "host/zones/kml_parts.h"
#include "host/zones/layer.h"
#include "kernels/error.h"
#include "kernels/names.h"

namespace pathfront {
namespace {

/// A text file as GDAL wants it, in UTF-8, under a name of its own in GDAL's memory.
class DecodedFile {
 public:
  DecodedFile(std::string text, std::string_view extension)
      : text_(std::move(text)),
        name_(fmt::format("/vsimem/{}/zones{}", static_cast<void*>(this), extension)) {
    VSIFCloseL(VSIFileFromMemBuffer(name_.c_str(), reinterpret_cast<GByte*>(text_.data()),
                                    text_.size(), FALSE));
  }
  DecodedFile(const DecodedFile&) = delete;
  DecodedFile& operator=(const DecodedFile&) = delete;
  ~DecodedFile() { VSIUnlink(name_.c_str()); }

  const std::string& name() const { return name_; }

 private:
  std::string text_;
  std::string name_;
};

void read_dataset(const std::string& name, const AreaSink& sink, Remarks& remarks) {
  CPLSetThreadLocalConfigOption("LIBKML_READ_GROUND_OVERLAY", "NO");  // A picture is no zone.
  constexpr std::array<const char*, 7> kDrivers = {"GeoJSON", "GeoJSONSeq",     "LIBKML", "KML",
                                                   "GPKG",    "ESRI Shapefile", nullptr};
  CPLErrorReset();
  const GDALDatasetUniquePtr dataset(
      GDALDataset::Open(name.c_str(), GDAL_OF_VECTOR, kDrivers.data()));
  if (!dataset) fail_in_gdal("not a GeoJSON, KML, KMZ, shapefile, GeoPackage or .plan");
  int features = 0;
  for (OGRLayer* layer : dataset->GetLayers()) read_layer(*layer, features, sink, remarks);
}

/// The declaration may name an encoding that the text no longer has.
std::string without_declaration(std::string_view xml) {
  xml = trimmed(xml);
  const std::size_t end = xml.starts_with("<?xml") ? xml.find("?>") : std::string_view::npos;
  return std::string(end == std::string_view::npos ? xml : xml.substr(end + 2));
}

/// A link to another of the `files` loses nothing, since all are read.
void read_kml_files(const std::map<std::string, std::string>& files, const AreaSink& sink,
                    Remarks& remarks) {
  for (const auto& [name, text] : files) {
    for (const std::string& target : network_links_in(text)) {
      if (files.contains((std::filesystem::path(name).parent_path() / target).lexically_normal())) {
        continue;
      }
      remarks["IGNORED, since links are not followed"].push_back(
          fmt::format("NetworkLink to '{}'", excerpt(target)));
    }
    read_dataset(DecodedFile(without_declaration(text), ".kml").name(), sink, remarks);
  }
}

}  // namespace

void read_vector_file(const std::filesystem::path& file, const AreaSink& sink, Remarks& remarks) {
  const std::string extension = lower_case(file.extension().string());
  if (extension == ".kmz") {
    // Given the archive, GDAL drops the main file's own shapes if it links to another.
    read_kml_files(kml_files_in(file), sink, remarks);
  } else if (extension == ".kml") {
    read_kml_files({{file.filename().string(), read_text(file)}}, sink, remarks);
  } else if (extension == ".geojson" || extension == ".json") {
    std::string text = read_text(file);
    require_json_start(text, file.string());
    read_dataset(DecodedFile(std::move(text), extension).name(), sink, remarks);
  } else {
    const std::string name = std::filesystem::absolute(file).string();
    read_dataset(extension == ".zip" ? "/vsizip/" + name : name, sink, remarks);
  }
}

}  // namespace pathfront
