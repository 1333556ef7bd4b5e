#include "tests/support/files.h"

#include <cstdlib>
#include <fstream>
#include <sstream>
#include <stdexcept>

namespace pathfront::test {

namespace fs = std::filesystem;

fs::path source_file(std::string_view relative) {
  return fs::path(PATHFRONT_SOURCE_DIR) / relative;
}

std::optional<fs::path> data_file(std::string_view relative) {
  const char* folder = std::getenv("PATHFRONT_DATA");
  if (folder == nullptr || !fs::exists(fs::path(folder) / relative)) return std::nullopt;
  return fs::absolute(fs::path(folder) / relative);
}

std::string contents(const fs::path& file) {
  const std::ifstream stream(file, std::ios::binary);
  if (!stream) throw std::runtime_error("cannot read " + file.string());
  std::ostringstream bytes;
  bytes << stream.rdbuf();
  return bytes.str();
}

TemporaryFolder::TemporaryFolder() {
  std::string pattern = fs::temp_directory_path() / "pathfront-test-XXXXXX";
  if (mkdtemp(pattern.data()) == nullptr) throw std::runtime_error("cannot make " + pattern);
  path_ = pattern;
}

TemporaryFolder::~TemporaryFolder() {
  std::error_code ignored;
  fs::remove_all(path_, ignored);
}

fs::path TemporaryFolder::write(std::string_view name, std::string_view bytes) const {
  fs::path file = path_ / name;
  fs::create_directories(file.parent_path());
  std::ofstream(file, std::ios::binary) << bytes;
  return file;
}

}  // namespace pathfront::test
