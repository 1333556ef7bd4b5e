#include "host/zones/kml_parts.h"

#include <cpl_string.h>
#include <cpl_vsi.h>
#include <fmt/core.h>

#include <memory>

#include "host/size_limits.h"
#include "host/terrain/gdal_session.h"
#include "host/text/text_file.h"
#include "kernels/error.h"
#include "kernels/names.h"

namespace pathfront {

std::map<std::string, std::string> kml_files_in(const std::filesystem::path& archive) {
  const std::string root = "/vsizip/" + std::filesystem::absolute(archive).string();
  const CPLStringList names(VSIReadDirRecursive(root.c_str()));
  std::map<std::string, std::string> files;
  std::size_t room = size_limits::kTextBytes;
  for (int i = 0; i < names.size(); ++i) {
    const std::string name = names[i];
    if (!lower_case(name).ends_with(".kml") || name.starts_with("__MACOSX/")) continue;
    const std::string path = fmt::format("{}/{}", root, name);
    if (VSIStatBufL status; VSIStatL(path.c_str(), &status) == 0 && status.st_size > room) {
      throw InputError(fmt::format("it unpacks to more than the limit of {} MiB",
                                   size_limits::kTextBytes >> 20));
    }
    GByte* bytes = nullptr;
    vsi_l_offset size = 0;
    if (VSIIngestFile(nullptr, path.c_str(), &bytes, &size, static_cast<GIntBig>(room)) == 0) {
      fail_in_gdal(fmt::format("its '{}' is damaged", excerpt(name)));
    }
    const std::unique_ptr<GByte, decltype(&VSIFree)> owner(bytes, VSIFree);
    room -= size;
    files[name] = decode_text({reinterpret_cast<const char*>(bytes), size}, excerpt(name));
  }
  if (files.empty()) throw InputError("not a zip archive with a KML file in it");
  return files;
}

std::vector<std::string> network_links_in(std::string_view kml) {
  std::vector<std::string> targets;
  bool in_link = false;
  for (std::size_t at = kml.find('<'); at != std::string_view::npos; at = kml.find('<')) {
    kml.remove_prefix(at + 1);
    const bool closes = kml.starts_with('/');
    if (closes) kml.remove_prefix(1);
    std::string_view tag = kml.substr(0, kml.find_first_of(" \t\n/<>"));
    tag.remove_prefix(tag.find(':') + 1);
    if (tag == "NetworkLink") {
      in_link = !closes;
      if (in_link) targets.emplace_back();
    } else if (tag == "href" && in_link && !closes) {
      const std::string_view element = kml.substr(0, kml.find('<'));
      targets.back() = trimmed(element.substr(element.find('>') + 1));
    }
  }
  return targets;
}

}  // namespace pathfront
