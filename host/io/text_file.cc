#include "host/io/text_file.h"

#include <fmt/core.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <cstdio>
#include <memory>
#include <system_error>

#include "kernels/error.h"

namespace pathfront {
namespace {

class Utf8Converter {
 public:
  explicit Utf8Converter(const char* encoding) : handle_(iconv_open("UTF-8", encoding)) {
    if (reinterpret_cast<std::intptr_t>(handle_) == -1) {
      throw std::system_error(errno, std::generic_category(), encoding);
    }
  }
  Utf8Converter(const Utf8Converter&) = delete;
  Utf8Converter& operator=(const Utf8Converter&) = delete;
  ~Utf8Converter() { iconv_close(handle_); }

  /// Appends `bytes` to `text` up to the first that is invalid, and returns those that are left.
  std::string_view append(std::string_view bytes, std::string& text) {
    char* input = const_cast<char*>(bytes.data());  // iconv only reads it.
    std::size_t left = bytes.size();
    for (bool more = left > 0; more;) {
      std::array<char, 65536> buffer;  // glibc repeats work each time that it fills.
      char* output = buffer.data();
      std::size_t room = buffer.size();
      errno = 0;
      iconv(handle_, &input, &left, &output, &room);
      more = left > 0 && errno == E2BIG;
      text.append(buffer.data(), output);
    }
    return {input, left};
  }

 private:
  iconv_t handle_;
};

/// The byte order of UTF-16 text, or null for other text. Without a byte-order mark, the zero byte
/// of each ASCII character shows it.
const char* utf16_flavour(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF")) return "UTF-16BE";
  const std::string_view head = bytes.substr(0, 4096);
  std::array<std::size_t, 2> zeros{};
  for (std::size_t i = 0; i < head.size(); ++i) zeros[i % 2] += head[i] == '\0' ? 1 : 0;
  if (std::max(zeros[0], zeros[1]) <= head.size() / 4) return nullptr;
  return zeros[1] > zeros[0] ? "UTF-16LE" : "UTF-16BE";
}

/// Returns whether every byte had a meaning.
bool append_as_utf8(std::string_view bytes, std::string& text) {
  if (const char* flavour = utf16_flavour(bytes)) {
    return Utf8Converter(flavour).append(bytes, text).empty();
  }
  // Fall back byte by byte: a comment pasted from an old editor can sit in a UTF-8 file.
  Utf8Converter utf8("UTF-8");
  bytes = utf8.append(bytes, text);
  if (bytes.empty()) return true;
  Utf8Converter windows("WINDOWS-1252");
  while (!bytes.empty()) {
    if (!windows.append(bytes.substr(0, 1), text).empty()) return false;
    bytes = utf8.append(bytes.substr(1), text);
  }
  return true;
}

bool is_control(char letter) { return static_cast<unsigned char>(letter) < ' '; }

void unify_line_ends(std::string& text) {
  std::size_t kept = 0;
  char previous = '\0';
  for (const char letter : text) {
    if (letter != '\n' || previous != '\r') text[kept++] = letter == '\r' ? '\n' : letter;
    previous = letter;
  }
  text.resize(kept);
}

[[noreturn]] void fail_to_read(const std::filesystem::path& file, int error) {
  if (error == ENOMEM) throw std::bad_alloc();
  throw InputError(
      fmt::format("{}: cannot be read: {}", file.string(), std::generic_category().message(error)));
}

}  // namespace

void require_file(const std::filesystem::path& file) {
  namespace fs = std::filesystem;
  std::error_code error;
  const fs::file_type type = fs::status(file, error).type();
  if (type == fs::file_type::not_found) throw InputError(file.string() + ": no such file");
  if (type == fs::file_type::directory) throw InputError(file.string() + ": a folder, not a file");
  if (error) fail_to_read(file, error.value());
}

std::string read_text(const std::filesystem::path& file, std::size_t most_bytes) {
  return decode_text(read_bytes(file, most_bytes), file.string());
}

std::string read_bytes(const std::filesystem::path& file, std::size_t most_bytes) {
  require_file(file);
  const auto check_size = [&](std::uintmax_t size) {
    if (size <= most_bytes) return;
    throw InputError(fmt::format("{}: larger than the limit of {:g} MiB for this kind of file",
                                 file.string(), most_bytes / double{1 << 20}));
  };
  std::error_code unknown;  // A pipe has no size.
  if (const auto size = std::filesystem::file_size(file, unknown); !unknown) check_size(size);

  const auto close = [](std::FILE* open) { std::fclose(open); };
  const std::unique_ptr<std::FILE, decltype(close)> stream(std::fopen(file.c_str(), "rb"));
  if (!stream) fail_to_read(file, errno);
  std::string bytes;
  std::array<char, 65536> buffer;
  while (const std::size_t count = std::fread(buffer.data(), 1, buffer.size(), stream.get())) {
    check_size(bytes.size() + count);
    bytes.append(buffer.data(), count);
  }
  if (std::ferror(stream.get()) != 0) fail_to_read(file, errno);
  return bytes;
}

std::string decode_text(std::string_view bytes, std::string_view name) {
  constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";
  std::string text;
  text.reserve(bytes.size());
  const bool understood = append_as_utf8(bytes, text);
  if (text.starts_with(kByteOrderMark)) text.erase(0, kByteOrderMark.size());
  if (text.ends_with('\x1A')) text.pop_back();  // The end-of-file mark of DOS.
  unify_line_ends(text);
  const auto stray = std::ranges::find_if(text, [](char letter) {
    return is_control(letter) && letter != '\n' && letter != '\t' && letter != '\f';
  });
  if (!understood || stray != text.end()) {
    throw InputError(fmt::format("{}:{}: binary data, not text in UTF-8, UTF-16 or Windows-1252",
                                 name, std::count(text.begin(), stray, '\n') + 1));
  }
  return text;
}

std::string_view trimmed(std::string_view text) {
  constexpr std::string_view kSpace = " \t\n\r\f";
  const std::size_t first = text.find_first_not_of(kSpace);
  if (first == std::string_view::npos) return {};
  return text.substr(first, text.find_last_not_of(kSpace) + 1 - first);
}

std::string_view take_line(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(line.size() + 1, text.size()));
  return line;
}

std::vector<std::string_view> words_of(std::string_view text, std::string_view marks) {
  std::vector<std::string_view> words;
  while (!text.empty()) {
    const std::size_t end = std::min(text.find_first_of(marks), text.size());
    if (end > 0) words.push_back(text.substr(0, end));
    text.remove_prefix(std::min(end + 1, text.size()));
  }
  return words;
}

std::string excerpt(std::string_view text) {
  std::size_t length = std::min<std::size_t>(text.size(), 80);
  while (length > 0 && length < text.size() && (text[length] & 0xC0) == 0x80) --length;
  std::string shown(text.substr(0, length));
  std::ranges::replace_if(shown, is_control, ' ');
  return length < text.size() ? shown + "..." : shown;
}

std::string markup_text(std::string_view text) {
  std::string escaped;
  for (const char letter : text) {
    if (letter == '<' || letter == '>' || letter == '&') {
      escaped += letter == '<' ? "&lt;" : letter == '>' ? "&gt;" : "&amp;";
    } else {
      escaped += static_cast<unsigned char>(letter) < ' ' ? ' ' : letter;
    }
  }
  return escaped;
}

}  // namespace pathfront
