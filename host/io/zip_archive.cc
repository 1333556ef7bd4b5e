#include "host/io/zip_archive.h"

#include <cpl_conv.h>
#include <cpl_string.h>
#include <cpl_vsi.h>
#include <fmt/core.h>

#include <atomic>
#include <fstream>
#include <memory>
#include <utility>

#include "host/io/gdal_session.h"
#include "host/io/text_file.h"
#include "kernels/error.h"
#include "kernels/names.h"

namespace pathfront {

std::string first_bytes(const std::filesystem::path& file) {
  if (std::error_code unknown; !std::filesystem::is_regular_file(file, unknown)) return {};
  std::string bytes(16, '\0');
  std::ifstream(file, std::ios::binary).read(bytes.data(), std::ssize(bytes));
  return bytes;
}

ZipArchive::ZipArchive(const std::filesystem::path& file, std::size_t most_bytes)
    : most_bytes_(most_bytes) {
  const std::string path = std::filesystem::absolute(file).string();
  const std::string extension = lower_case(file.extension().string());
  // GDAL needs braces to find the end of a name with another extension.
  root_ = "/vsizip/" + (extension == ".zip" || extension == ".kmz" ? path : '{' + path + '}');
}

std::vector<std::string> ZipArchive::names() const {
  const CPLStringList listed(VSIReadDirRecursive(root_.c_str()));
  std::vector<std::string> names;
  for (int i = 0; i < listed.size(); ++i) {
    const std::string_view name = listed[i];
    if (!name.ends_with('/') && !name.starts_with("__MACOSX/")) names.emplace_back(name);
  }
  return names;
}

std::string ZipArchive::read_text(const std::string& name) {
  return decode_text(read_bytes(name), excerpt(name));
}

std::string ZipArchive::read_bytes(const std::string& name) {
  const std::string path = path_of(name);
  const std::size_t room = most_bytes_ - bytes_read_;
  if (VSIStatBufL status;
      VSIStatL(path.c_str(), &status) == 0 && std::cmp_greater(status.st_size, room)) {
    throw InputError(fmt::format("it unpacks to more than the limit of {} MiB", most_bytes_ >> 20));
  }
  GByte* bytes = nullptr;
  vsi_l_offset size = 0;
  if (VSIIngestFile(nullptr, path.c_str(), &bytes, &size, static_cast<GIntBig>(room)) == 0) {
    fail_in_gdal(fmt::format("its '{}' is damaged", excerpt(name)));
  }
  const std::unique_ptr<GByte, decltype(&VSIFree)> owner(bytes, VSIFree);
  bytes_read_ += size;
  return {reinterpret_cast<const char*>(bytes), size};
}

MemoryFile::MemoryFile(std::string_view extension, std::string_view bytes) {
  static std::atomic<std::uint64_t> count = 0;  // GDAL remembers an archive's contents by its name.
  path_ = fmt::format("/vsimem/pathfront-{}{}", count++, extension);
  VSILFILE* file = VSIFOpenL(path_.c_str(), "wb");
  if (file == nullptr) throw std::bad_alloc();
  const bool whole = bytes.empty() || VSIFWriteL(bytes.data(), bytes.size(), 1, file) == 1;
  if (VSIFCloseL(file) == 0 && whole) return;
  VSIUnlink(path_.c_str());
  throw std::bad_alloc();
}

MemoryFile::~MemoryFile() { VSIUnlink(path_.c_str()); }

std::string MemoryFile::bytes() const {
  vsi_l_offset size = 0;
  const GByte* data = VSIGetMemFileBuffer(path_.c_str(), &size, 0);
  return {reinterpret_cast<const char*>(data), size};
}

std::string zip_bytes(const std::map<std::string, std::string>& files) {
  const MemoryFile archive(".zip");
  with_gdal([&] {
    CPLStringList options;  // The plainest kind of zip, which every reader knows.
    options.SetNameValue("ZIP64", "NO");
    void* zip = CPLCreateZip(archive.path().c_str(), nullptr);
    bool written = zip != nullptr;
    for (const auto& [name, text] : files) {
      written = written && CPLCreateFileInZip(zip, name.c_str(), options.List()) == CE_None &&
                CPLWriteFileInZip(zip, text.data(), static_cast<int>(text.size())) == CE_None &&
                CPLCloseFileInZip(zip) == CE_None;
    }
    if (CPLCloseZip(zip) != CE_None || !written) fail_in_gdal("a zip archive could not be made");
  });
  return archive.bytes();
}

}  // namespace pathfront
