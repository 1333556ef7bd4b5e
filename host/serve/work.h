#pragma once

#include <cstdint>
#include <exception>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "host/io/json_field.h"
#include "host/scenario/mission.h"
#include "host/serve/uploads.h"

namespace pathfront::serve {

/// A key of the page's work, and the item if that is a list.
struct Field {
  std::string key;
  std::optional<int> index = std::nullopt;
};

/// Carries another exception, which concerns one field.
class FieldError : public std::nested_exception {
 public:
  /// Only while that exception is being handled.
  explicit FieldError(Field field) : field_(std::move(field)) {}
  const Field& field() const { return field_; }

 private:
  Field field_;
};

/// Runs `read`, and ties what it throws to `field`.
template <class Read>
auto in_field(const Field& field, const Read& read) {
  try {
    return read();
  } catch (const std::exception&) {
    throw FieldError(field);
  }
}

/// The text under a key of a request; empty if there is none. Throws `InputError`.
std::string text_in(const nlohmann::json& object, const std::string& key);

/// What the page's user has entered, as the request that the same flags would make. Each value is
/// text, and goes through its flag's own parser. None is ever taken for a path: files are uploads.
class Work {
 public:
  enum class Purpose : std::uint8_t { kPlan, kCheck };

  /// `map` has the map and its flags. Throws `FieldError`.
  Work(const nlohmann::json& work, Purpose purpose, MissionRequest map, const Uploads& uploads);

  const MissionRequest& request() const { return request_; }
  const std::vector<SharedUpload>& zone_files() const { return zone_files_; }
  const SharedUpload& vehicle_file() const { return vehicle_file_; }  ///< May be null.
  const SharedUpload& mission() const { return mission_; }            ///< Only for a check.

  /// Runs `load`. If that throws a message which starts with a flag or a file of this work, the
  /// error is tied to its field.
  template <class Load>
  auto naming_fields(const Load& load) const {
    try {
      return load();
    } catch (const InputError& error) {
      if (const std::optional<Field> field = field_of(error.what())) throw FieldError(*field);
      throw;
    }
  }

 private:
  void read_itinerary(const nlohmann::json& work);
  void read_limits(const nlohmann::json& work);
  void read_conditions(const nlohmann::json& work, Purpose purpose, const Uploads& uploads);
  void read_zones(const nlohmann::json& work, const Uploads& uploads);
  SharedUpload named_in_messages(SharedUpload upload, const Field& field);
  std::optional<Field> field_of(std::string_view message) const;

  MissionRequest request_;
  std::vector<SharedUpload> zone_files_;
  SharedUpload vehicle_file_;
  SharedUpload mission_;
  std::vector<std::pair<std::string, Field>> message_starts_;
};

/// The latitude, the longitude and any height of each position of the work, and the radius of each
/// zone; null where that cannot be read.
nlohmann::json places_in(const nlohmann::json& work);

}  // namespace pathfront::serve
