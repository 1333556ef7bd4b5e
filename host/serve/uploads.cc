#include "host/serve/uploads.h"

#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <cstdlib>
#include <fstream>
#include <system_error>

#include "host/io/confinement.h"
#include "host/io/output_files.h"
#include "host/io/text_file.h"
#include "kernels/error.h"

namespace pathfront::serve {
namespace {

constexpr std::size_t kRandomNameSize = 32;

std::string harmless_name(std::string_view given) {
  constexpr std::size_t kLongestName = 200;
  std::string name = decode_text(given, "the file's name");
  if (name.empty() || name.size() > kLongestName) {
    throw InputError(fmt::format("the file's name must have from 1 to {} bytes", kLongestName));
  }
  const auto has_meaning = [](unsigned char letter) {
    return letter < ' ' || std::string_view("/\\:{}<>\"").find(letter) != std::string_view::npos;
  };
  std::ranges::replace_if(name, has_meaning, '_');
  if (name.front() == '.') name.front() = '_';
  return name;
}

}  // namespace

std::string random_name() {
  std::array<std::uint64_t, 2> bits{};
  if (getentropy(bits.data(), sizeof bits) != 0) {
    throw std::system_error(errno, std::generic_category(), "cannot get random numbers");
  }
  return fmt::format("{:016x}{:016x}", bits[0], bits[1]);
}

Upload::Upload(const std::filesystem::path& parent, std::string_view name, std::string_view bytes,
               std::string_view kind)
    : path_(parent / random_name() / harmless_name(name)), kind_(kind), size_(bytes.size()) {
  if (mkdir(path_.parent_path().c_str(), S_IRWXU) == 0) {
    std::ofstream file(path_, std::ios::binary);
    if (file << bytes << std::flush) return;
  }
  const int error = errno;
  std::error_code ignored;
  std::filesystem::remove_all(path_.parent_path(), ignored);
  throw std::system_error(error, std::generic_category(), "cannot write " + path_.string());
}

Upload::~Upload() {
  std::error_code ignored;
  std::filesystem::remove_all(path_.parent_path(), ignored);
}

std::string Upload::bytes() const {
  if (auto bytes = bytes_of_file(path_)) return std::move(*bytes);
  throw GoneError(fmt::format("{} is no longer kept; load it again", name()));
}

Uploads::Uploads() {
  const char* parent = std::getenv("TMPDIR");
  if (parent == nullptr || *parent == '\0') parent = "/tmp";
  std::string name = (std::filesystem::absolute(parent) / "pathfront-XXXXXX").string();
  if (mkdtemp(name.data()) == nullptr) {
    throw InputError(fmt::format("cannot make a folder in {}: {}; set TMPDIR", parent,
                                 std::generic_category().message(errno)));
  }
  folder_ = name;
  distrust_files_in(folder_);
}

SharedUpload Uploads::write(std::string_view name, std::string_view bytes,
                            std::string_view kind) const {
  const std::scoped_lock lock(mutex_);
  return std::make_shared<const Upload>(folder_, name, bytes, kind);
}

void Uploads::keep(SharedUpload upload) {
  constexpr std::size_t kMostFiles = 200;
  constexpr std::size_t kMostBytes = 256 << 20;
  const std::scoped_lock lock(mutex_);
  kept_.push_back(std::move(upload));
  std::size_t bytes = 0;
  for (const SharedUpload& one : kept_) bytes += one->size();
  for (; kept_.size() > kMostFiles || bytes > kMostBytes; kept_.pop_front()) {
    bytes -= kept_.front()->size();
  }
}

SharedUpload Uploads::find(std::string_view id) const {
  const std::scoped_lock lock(mutex_);
  const auto found = std::ranges::find(kept_, id, &Upload::id);
  if (found == kept_.end()) throw GoneError("that file is no longer kept; load it again");
  return *found;
}

std::string Uploads::without_folders(std::string text) const {
  const std::string start = folder_.string() + '/';
  for (std::size_t at = 0; (at = text.find(start, at)) != std::string::npos;) {
    const std::size_t name = text.find_first_not_of("0123456789abcdef", at + start.size());
    const bool whole = name == at + start.size() + kRandomNameSize && text[name] == '/';
    text.erase(at, start.size() + (whole ? kRandomNameSize + 1 : 0));
  }
  return text;
}

void Uploads::remove_folder() const {
  const std::scoped_lock lock(mutex_);
  std::error_code ignored;
  std::filesystem::remove_all(folder_, ignored);
}

}  // namespace pathfront::serve
