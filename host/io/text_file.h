#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "host/io/size_limits.h"

namespace pathfront {

/// A user's text file as UTF-8 with "\n" line ends and no byte-order mark, whether it was saved as
/// UTF-8, UTF-16 or Windows-1252. A pipe will do. Throws `InputError` if it is missing, a folder,
/// unreadable, not text, or longer than `most_bytes`.
std::string read_text(const std::filesystem::path& file,
                      std::size_t most_bytes = size_limits::kTextBytes);

/// The bytes that `read_text` decodes.
std::string read_bytes(const std::filesystem::path& file, std::size_t most_bytes);

/// `read_text` for bytes that are already in memory. Messages call them `name`.
std::string decode_text(std::string_view bytes, std::string_view name);

/// Throws `InputError` if `file` is missing or a folder.
void require_file(const std::filesystem::path& file);

/// Without the white space at either end.
std::string_view trimmed(std::string_view text);

/// Removes the first line from `text`, and returns it without its line end.
std::string_view take_line(std::string_view& text);

/// The parts of a text between any of `marks`, without the empty ones.
std::vector<std::string_view> words_of(std::string_view text, std::string_view marks);

/// The start of a user's text, short enough for a message and without control characters.
std::string excerpt(std::string_view text);

/// Text as the content of an element in XML or HTML, on one line.
std::string markup_text(std::string_view text);

}  // namespace pathfront
