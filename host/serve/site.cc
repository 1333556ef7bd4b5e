#include "host/serve/site.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <system_error>

#include "host/embedded_file.h"
#include "host/io/module.h"
#include "host/report/page.h"
#include "host/scenario/sections.h"
#include "host/serve/map_tiles.h"
#include "host/serve/previews.h"
#include "host/serve/work.h"
#include "host/version.h"

namespace pathfront {

/// The files of assets/, and Leaflet's if the build found them.
std::span<const EmbeddedFile> embedded_serve_assets();

namespace serve {
namespace {

using nlohmann::json;
using Names = std::pair<std::string_view, std::string_view>;

constexpr const char* kJsonType = "application/json";

constexpr auto kAssetTypes = std::to_array<Names>({{".html", "text/html; charset=utf-8"},
                                                   {".js", "text/javascript; charset=utf-8"},
                                                   {".css", "text/css; charset=utf-8"},
                                                   {".svg", "image/svg+xml"},
                                                   {".png", "image/png"}});

constexpr auto kFormatLabels = std::to_array<Names>({{"plan", "QGroundControl plan"},
                                                     {"waypoints", "Mission Planner waypoints"},
                                                     {"dji", "DJI KMZ"},
                                                     {"litchi", "Litchi CSV"},
                                                     {"kml", "KML"},
                                                     {"geojson", "GeoJSON"},
                                                     {"csv", "CSV"}});

/// Only among the files that are compiled in: no request names a file on the disk.
std::optional<Response> asset_named(std::string_view name) {
  if (name == "leaflet.js") {
    if (auto minified = asset_named("leaflet.min.js")) return minified;
  }
  for (const auto files : {embedded_serve_assets(), embedded_report_assets()}) {
    const auto file = std::ranges::find(files, name, &EmbeddedFile::name);
    if (file == files.end()) continue;
    for (const auto& [extension, type] : kAssetTypes) {
      if (name.ends_with(extension)) return {{200, std::string(type), std::string(file->bytes)}};
    }
  }
  return std::nullopt;
}

auto* http_module() {
  void* entry = module_entry("libpathfront_http.so", "pathfront_http_server");
  if (entry == nullptr) {
    throw InputError(
        "this pathfront was built without cpp-httplib, or its libpathfront_http.so is missing; "
        "install cpp-httplib and build it again");
  }
  return reinterpret_cast<decltype(&pathfront_http_server)>(entry);
}

std::string json_text(const json& value) {
  return value.dump(-1, ' ', false, json::error_handler_t::replace);
}

json limits_json() {
  json limits = json::array();
  for (const LimitInfo& info : limit_catalog()) {
    const LimitSetting& setting = info.setting;
    if (setting.flag.empty() || setting.form != LimitSetting::Form::kNumber) continue;
    limits.push_back({{"key", setting.key},
                      {"flag", setting.flag},
                      {"label", setting.label},
                      {"help", setting.help},
                      {"unit", name_of(info.unit)},
                      {"default", setting.operational_default.value_or(NAN)}});
  }
  return limits;
}

json setup_json(const MissionRequest& map, const MapOverview& overview,
                const SiteOptions& options) {
  json formats = json::array();
  for (const auto& [name, label] : kFormatLabels) {
    formats.push_back({{"name", name}, {"label", label}});
  }
  const LatLonBox& extent = overview.extent;
  return {{"version", version()},
          {"name", mission_source(map).dem->filename().string()},
          {"bounds", {{extent.south, extent.west}, {extent.north, extent.east}}},
          {"cell", overview.cell},
          {"lowest", overview.lowest},
          {"highest", overview.highest},
          {"tile_nodes", kTileNodes},
          {"warnings", overview.warnings},
          {"basemap", options.basemap.empty() ? json() : json(options.basemap)},
          {"basemap_credit", options.basemap_credit},
          {"limits", limits_json()},
          {"vehicles", kVehicleKindNames},
          {"autopilots", kAutopilotNames},
          {"frames", {"sea", "home", "terrain"}},
          {"formats", formats},
          {"most_upload_bytes", kMostBodyBytes}};
}

Response json_response(const json& value) { return {200, kJsonType, json_text(value)}; }

Response error_response(int status, std::string_view message, const Field* field = nullptr) {
  json error = {{"error", message}, {"field", field != nullptr ? json(field->key) : json()}};
  if (field != nullptr && field->index) error["index"] = *field->index;
  return {status, kJsonType, json_text(error)};
}

Response response_to(const std::exception_ptr& thrown, const Field* field = nullptr) try {
  std::rethrow_exception(thrown);
} catch (const FieldError& error) {
  return response_to(error.nested_ptr(), &error.field());
} catch (const InputError& error) {
  return error_response(400, error.what(), field);
} catch (const CancelledError& error) {
  return error_response(409, error.what());
} catch (const GoneError& error) {
  return error_response(410, error.what(), field);
} catch (const NoRouteError& error) {
  return error_response(422, error.what(), field);
} catch (const std::bad_alloc&) {
  return error_response(500, "out of memory");
} catch (const std::exception& error) {
  return error_response(500, error.what(), field);
}

Response not_found() { return error_response(404, "there is nothing at this address"); }

std::string parameter(const Request& request, std::string_view name) {
  const auto found = request.query.find(name);
  return found != request.query.end() ? found->second : "";
}

}  // namespace

std::unique_ptr<HeightSampler> open_map(const MissionRequest& map) {
  http_module();
  if (!asset_named("leaflet.js")) {
    throw InputError(
        "this pathfront was built without Leaflet; install libjs-leaflet, or give CMake "
        "-DLEAFLET_DIR=FOLDER, and build it again");
  }
  const ScenarioSource source = mission_source(map);
  const ElevationOptions options = stated_elevation_options(source);
  std::vector<std::filesystem::path> paths = source.earlier_dems;
  paths.push_back(*source.dem);
  try {
    return std::make_unique<HeightSampler>(paths, options);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", source.dem->string(), error.what()));
  }
}

Site::Site(const MissionRequest& map, const HeightSampler& heights, const SiteOptions& options)
    : heights_(heights),
      setup_(json_text(setup_json(map, heights.overview(), options))),
      session_(map, options.search, uploads_) {
  const HttpOptions http{
      .port = options.port,
      .token = token_,
      .image_source = options.basemap.empty() ? "" : basemap_origin(options.basemap),
      .answer = [this](const Request& request) { return answer(request); }};
  server_.reset(http_module()(http));
  if (!server_) {
    const std::string why = std::generic_category().message(errno);
    throw InputError(
        fmt::format("cannot listen on port {}: {}; --port 0 picks a free one", options.port, why));
  }
  opening_file_ = uploads_.write(
      "open.html", fmt::format("<!DOCTYPE html><title>pathfront</title>\n"
                               "<meta http-equiv=\"refresh\" content=\"0; url={0}\">\n"
                               "<a href=\"{0}\">Open pathfront</a>\n",
                               link()));
}

Site::~Site() {
  session_.close();
  uploads_
      .remove_folder();  // Before waiting for the server, which a second Ctrl-C would cut short.
}

std::string Site::link() const {
  return fmt::format("http://127.0.0.1:{}/{}/", server_->port(), token_);
}

Response Site::answer(const Request& request) {
  Response response;
  try {
    response = request.is_post ? answer_post(request) : answer_get(request);
  } catch (...) {
    response = response_to(std::current_exception());
  }
  if (response.type == kJsonType)
    response.body = uploads_.without_folders(std::move(response.body));
  return response;
}

Response Site::answer_get(const Request& request) const {
  constexpr std::string_view kTiles = "tiles/";
  const std::string_view path = request.path;
  if (path == "api/setup") return {200, kJsonType, setup_};
  if (path == "api/upload") {
    const SharedUpload upload = uploads_.find(parameter(request, "id"));
    return json_response(preview_of(*upload, heights_.overview().extent));
  }
  if (!path.starts_with(kTiles)) {
    return asset_named(path.empty() ? "index.html" : path).value_or(not_found());
  }
  std::optional<std::string> tile = height_tile(heights_, path.substr(kTiles.size()));
  if (!tile) return not_found();
  return {tile->empty() ? 204 : 200, "application/octet-stream", std::move(*tile)};
}

Response Site::answer_post(const Request& request) {
  constexpr std::size_t kMostJsonBytes = 1 << 20;
  const std::string_view path = request.path;
  if (path == "api/upload") return answer_upload(request);
  if (request.body.size() > kMostJsonBytes) {
    return error_response(413, "the request is longer than the limit of 1 MiB");
  }
  const json body = parse_json(request.body, "the request");
  JsonField(body, "the request").require(body.is_object(), "an object");
  if (path == "api/places") return json_response(places_in(body));
  if (path == "api/plan") return json_response(session_.plan(body));
  if (path == "api/verify") return json_response(session_.verify(body));
  if (path == "api/repair") return json_response(session_.repair(body));
  if (path == "api/export") return json_response(session_.exported(body));
  if (path == "api/briefing") return json_response(session_.briefing(body));
  if (path == "api/scenario") return json_response(session_.scenario(body));
  return not_found();
}

Response Site::answer_upload(const Request& request) {
  SharedUpload upload =
      uploads_.write(parameter(request, "name"), request.body, parameter(request, "kind"));
  Response response = json_response(preview_of(*upload, heights_.overview().extent));
  uploads_.keep(std::move(upload));
  return response;
}

}  // namespace serve
}  // namespace pathfront
