#pragma once

#include <atomic>
#include <deque>
#include <functional>
#include <memory>
#include <mutex>
#include <nlohmann/json_fwd.hpp>
#include <optional>
#include <stdexcept>
#include <string>

#include "host/planning/planner.h"
#include "host/scenario/mission.h"
#include "host/serve/uploads.h"

namespace pathfront::serve {

class CancelledError : public std::runtime_error {
 public:
  CancelledError() : std::runtime_error("a newer request has cancelled this one") {}
};

/// The page's `plan`, `verify`, `repair` and `export`. Each takes the JSON of a request and returns
/// that of the answer, or throws what the command would, perhaps inside a `FieldError`. Any thread
/// may call them. One plan, check or repair runs at a time, and a new one cancels the others.
class PlanningSession {
 public:
  /// `map` has the map and its flags.
  PlanningSession(MissionRequest map, PlanOptions search, const Uploads& uploads);

  nlohmann::json plan(const nlohmann::json& request);
  nlohmann::json verify(const nlohmann::json& request);
  nlohmann::json repair(const nlohmann::json& request);
  nlohmann::json scenario(const nlohmann::json& request) const;
  // These two take the `id` of one of the last few answers.
  nlohmann::json exported(const nlohmann::json& request) const;
  nlohmann::json briefing(const nlohmann::json& request) const;

  /// Cancels what is running, and all that comes later.
  void close();

 private:
  struct Result;
  using Flag = std::shared_ptr<std::atomic<bool>>;

  nlohmann::json run_newest(const std::function<nlohmann::json(const PlanOptions&)>& job);
  int keep(std::shared_ptr<Result> result);
  std::shared_ptr<const Result> find(const nlohmann::json& request) const;

  const MissionRequest map_;
  const PlanOptions search_;
  const Uploads& uploads_;
  std::mutex running_;
  mutable std::mutex mutex_;  ///< For the members below.
  Flag newest_is_cancelled_ = std::make_shared<std::atomic<bool>>();
  bool closed_ = false;
  int last_id_ = 0;
  std::deque<std::shared_ptr<const Result>> results_;
};

}  // namespace pathfront::serve
