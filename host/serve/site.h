#pragma once

#include <filesystem>
#include <memory>
#include <string>

#include "host/serve/http_server.h"
#include "host/serve/planning_session.h"
#include "host/serve/uploads.h"
#include "host/terrain/height_sampler.h"

namespace pathfront::serve {

struct SiteOptions {
  int port = 0;         ///< 0 for a free one.
  std::string basemap;  ///< The address of its tiles; empty for none.
  std::string basemap_credit;
  PlanOptions search;
};

/// Opens the map that a request names, with its flags. Throws `InputError`, also if this build
/// cannot serve the page.
std::unique_ptr<HeightSampler> open_map(const MissionRequest& map);

/// The page of `pathfront serve`, and the answers to its requests, for as long as this exists.
class Site {
 public:
  /// `heights` is `open_map(map)`. Throws `InputError`.
  Site(const MissionRequest& map, const HeightSampler& heights, const SiteOptions& options);
  ~Site();

  std::string link() const;
  /// A private file that leads a browser to the link. On a command line, every user of the machine
  /// could read the link itself.
  const std::filesystem::path& opening_file() const { return opening_file_->path(); }

 private:
  Response answer(const Request& request);
  Response answer_get(const Request& request) const;
  Response answer_post(const Request& request);
  Response answer_upload(const Request& request);

  const HeightSampler& heights_;
  const std::string token_ = random_name();
  const std::string setup_;
  Uploads uploads_;
  PlanningSession session_;
  SharedUpload opening_file_;
  std::unique_ptr<HttpServer> server_;  ///< Last, since its threads use the others.
};

}  // namespace pathfront::serve
