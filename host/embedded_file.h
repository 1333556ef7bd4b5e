#pragma once

#include <span>
#include <string_view>

namespace pathfront {

/// A file that `pathfront_embed` (cmake/Embed.cmake) has compiled into the program.
struct EmbeddedFile {
  std::string_view name;  ///< With its extension, without its folder.
  std::string_view bytes;

  std::string_view stem() const { return name.substr(0, name.rfind('.')); }
};

}  // namespace pathfront
