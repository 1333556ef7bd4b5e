#pragma once

#include <string>
#include <string_view>

namespace pathfront {

/// UTF-8 text as LaTeX that compiles with no package. A letter that pdfLaTeX lacks is shown by it
/// as "?", and as itself by XeLaTeX and LuaLaTeX.
std::string latex_text(std::string_view text);

}  // namespace pathfront
