#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace pathfront {

/// The text of every KML file in a KMZ archive, by its name there. Call it inside `with_gdal`.
/// Throws `InputError` if there is none, or if together they pass the limit on a text file.
std::map<std::string, std::string> kml_files_in(const std::filesystem::path& archive);

/// Where each `NetworkLink` of a KML text points; empty for one that does not say.
std::vector<std::string> network_links_in(std::string_view kml);

}  // namespace pathfront
