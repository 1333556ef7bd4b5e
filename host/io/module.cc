#include "host/io/module.h"

#include <dlfcn.h>
#include <fmt/core.h>

#include <filesystem>

#include "kernels/error.h"

namespace pathfront {

void* module_entry(std::string_view file, const char* entry) {
  const std::filesystem::path program = std::filesystem::read_symlink("/proc/self/exe");
  // In a build, in a prefix, and in a wheel that holds its libraries.
  for (const char* folder : {".", "../lib/pathfront", "../pathfront"}) {
    const std::filesystem::path path = (program.parent_path() / folder / file).lexically_normal();
    if (std::error_code unknown; !std::filesystem::exists(path, unknown)) continue;
    // Open MPI's own plug-ins need its symbols to be global.
    void* module = dlopen(path.c_str(), RTLD_NOW | RTLD_GLOBAL);
    if (module == nullptr) throw InputError(fmt::format("cannot load {}: {}", file, dlerror()));
    if (void* function = dlsym(module, entry)) return function;
    throw InputError(fmt::format("{} is not from this pathfront", path.string()));
  }
  return nullptr;
}

}  // namespace pathfront
