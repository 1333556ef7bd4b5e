#include "host/io/confinement.h"

#include <cpl_conv.h>
#include <cpl_string.h>
#include <dlfcn.h>
#include <fcntl.h>
#include <gdal.h>
#include <ogr_srs_api.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <mutex>
#include <string>
#include <vector>

#if __has_include(<linux/landlock.h>)
#include <linux/landlock.h>
#endif

namespace pathfront {
namespace {

std::mutex untrusted_mutex;
std::string untrusted_prefix;

bool is_untrusted(const std::filesystem::path& file) {
  const std::scoped_lock lock(untrusted_mutex);
  return !untrusted_prefix.empty() && file.string().starts_with(untrusted_prefix);
}

std::vector<std::filesystem::path> folders_that_gdal_needs() {
  std::vector<std::filesystem::path> folders = {"/usr/lib", "/usr/lib64"};  // For iconv's modules.
  if (Dl_info gdal{}; dladdr(reinterpret_cast<void*>(&GDALAllRegister), &gdal) != 0) {
    folders.push_back(std::filesystem::path(gdal.dli_fname).parent_path());
  }
  const CPLStringList proj(OSRGetPROJSearchPaths());
  for (int i = 0; i < proj.size(); ++i) folders.emplace_back(proj[i]);
  return folders;
}

void read_only_from([[maybe_unused]] const std::vector<std::filesystem::path>& folders) {
#if defined(LANDLOCK_ACCESS_FS_READ_FILE) && defined(SYS_landlock_create_ruleset)
  const landlock_ruleset_attr handled{.handled_access_fs = LANDLOCK_ACCESS_FS_READ_FILE};
  const auto rules =
      static_cast<int>(syscall(SYS_landlock_create_ruleset, &handled, sizeof handled, 0));
  if (rules < 0) return;
  for (const std::filesystem::path& folder : folders) {
    const landlock_path_beneath_attr rule{.allowed_access = LANDLOCK_ACCESS_FS_READ_FILE,
                                          .parent_fd = open(folder.c_str(), O_PATH | O_CLOEXEC)};
    if (rule.parent_fd < 0) continue;
    syscall(SYS_landlock_add_rule, rules, LANDLOCK_RULE_PATH_BENEATH, &rule, 0);
    close(rule.parent_fd);
  }
  syscall(SYS_landlock_restrict_self, rules, 0);
  close(rules);
#endif
}

}  // namespace

void distrust_files_in(const std::filesystem::path& folder) {
  const std::scoped_lock lock(untrusted_mutex);
  untrusted_prefix = (folder / "").string();
}

void confine_if_untrusted(const std::filesystem::path& file) {
  if (!is_untrusted(file)) return;
  CPLSetThreadLocalConfigOption("SPATIALITE_LOAD", "NO");
  CPLSetThreadLocalConfigOption("OGR_SQLITE_STATIC_VIRTUAL_OGR", "NO");
  std::vector<std::filesystem::path> folders = folders_that_gdal_needs();
  folders.push_back(file.parent_path());
  read_only_from(folders);
}

}  // namespace pathfront
